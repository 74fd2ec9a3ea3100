package flow

// A cycle is the way that a pivot sends flow: down the tree from the apex to
// from, across the entering arc, and up the tree from to back to the apex.
type cycle struct {
	entering int32
	from, to Node
	apex     Node
}

// pivot sends as much flow as will go round the cycle of an arc that gains, and updates the tree.
func (n *Network) pivot(entering int32) {
	arc := &n.Arcs[entering]
	c := cycle{entering: entering, from: arc.Tail, to: arc.Head}
	if n.tree.reducedCost(arc) > 0 {
		c.from, c.to = c.to, c.from
	}
	c.apex = n.tree.commonAncestor(c.from, c.to)

	b := n.findBottleneck(c)
	if b.room > 0 {
		n.send(c, b.room)
	}
	if b.below == noNode {
		return // the entering arc has itself reached a bound, and the tree stays
	}
	// The part of the tree below the bottleneck now hangs from the entering arc.
	inside := c.to
	outside := c.from
	if b.onWayDown {
		inside, outside = outside, inside
	}
	n.tree.rehang(b.below, inside, outside, entering)
	n.work += n.tree.updateSubtree(n.Arcs, inside)
}

// A bottleneck is the arc of a cycle that has least room.
type bottleneck struct {
	room      int32
	below     Node // the lower end of that arc in the tree, or noNode for the entering arc
	onWayDown bool
}

// findBottleneck takes, among arcs of equal room, the last that the cycle meets.
// That is the rule which keeps the tree strongly feasible.
func (n *Network) findBottleneck(c cycle) bottleneck {
	b := bottleneck{room: n.Arcs[c.entering].roomFrom(c.from), below: noNode}
	// The way down is walked backwards, so an equal arc comes earlier, and loses.
	for v := c.from; v != c.apex; v = n.tree[v].parent {
		var room int32 // no flow ever goes down a makeshift link
		if link := n.tree[v].link; link != makeshift {
			room = n.Arcs[link].roomFrom(n.tree[v].parent)
		}
		if room < b.room {
			b = bottleneck{room: room, below: v, onWayDown: true}
		}
		if room == 0 {
			return b // every arc on the way up has room
		}
		n.work++
	}
	for v := c.to; v != c.apex; v = n.tree[v].parent {
		link := n.tree[v].link
		if link != makeshift && n.Arcs[link].roomFrom(v) <= b.room {
			b = bottleneck{room: n.Arcs[link].roomFrom(v), below: v}
		}
		n.work++
	}
	return b
}

// send moves flow round a cycle. A cycle that gains and has room holds no makeshift link.
func (n *Network) send(c cycle, amount int32) {
	for v := c.from; v != c.apex; v = n.tree[v].parent {
		n.Arcs[n.tree[v].link].sendFrom(n.tree[v].parent, amount)
	}
	n.Arcs[c.entering].sendFrom(c.from, amount)
	for v := c.to; v != c.apex; v = n.tree[v].parent {
		n.Arcs[n.tree[v].link].sendFrom(v, amount)
	}
}

// roomFrom returns how much can be sent from one end of the arc to the other. From the head, that undoes flow.
func (a *Arc) roomFrom(end Node) int32 {
	if end == a.Tail {
		return a.Upper - a.Flow
	}
	return a.Flow - a.Lower
}

func (a *Arc) sendFrom(end Node, amount int32) {
	if end == a.Tail {
		a.Flow += amount
	} else {
		a.Flow -= amount
	}
}

// costFrom returns the cost of sending a unit from one end of the arc to the other.
func (a *Arc) costFrom(end Node) int64 {
	if end == a.Tail {
		return a.Cost
	}
	return -a.Cost
}
