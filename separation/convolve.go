package separation

// The min-plus convolution of two tables has, as its entry s, the least
// left[k] + right[s-k]. Trying every k takes the product of their lengths.
//
// A table is convex if its increments never fall. Two convex tables convolve in
// linear time: start from the sum of their first entries, and always take the
// smaller of the two next increments, as in merging two sorted lists.
//
//	left     0  -3  -4        increments -3, -1
//	right    5   3   3        increments -2,  0
//	result   5   2   0  -1  -1
//
// A table of the comb oracle is convex but for the few places where a class
// becomes full. So each table is cut into convex runs, every run of the one is
// merged with every run of the other, and each entry keeps the least that it is
// offered. For tables of q entries in r runs that takes O(r q) time, which is
// never worse than O(q^2). The entries are whole numbers, so rounding cannot
// make a straight stretch look like many runs.

// convolve fills result with the first entries of the min-plus convolution. It
// must not be longer than the convolution is.
func convolve(result, left, right []int64) {
	for s := range result {
		result[s] = noComb
	}
	for k := 0; k < min(len(left), len(result)); {
		leftRun := convexRun(left[k:])
		for j := 0; j < min(len(right), len(result)-k); {
			rightRun := convexRun(right[j:])
			mergeRuns(result[k+j:], leftRun, rightRun)
			j += len(rightRun)
		}
		k += len(leftRun)
	}
}

// convexRun returns the longest convex beginning of a table.
func convexRun(table []int64) []int64 {
	for k := 2; k < len(table); k++ {
		if table[k]-table[k-1] < table[k-1]-table[k-2] {
			return table[:k]
		}
	}
	return table
}

// mergeRuns lowers each entry of result to that of the convolution of two convex tables.
func mergeRuns(result, left, right []int64) {
	k := 0
	j := 0
	for k+1 < len(left) && j+1 < len(right) && k+j < len(result) {
		result[k+j] = min(result[k+j], left[k]+right[j])
		if left[k+1]-left[k] <= right[j+1]-right[j] {
			k++
		} else {
			j++
		}
	}

	// One table is at its end, and the other goes on alone.
	if k+1 == len(left) {
		lowerTo(result[k+j:], right[j:], left[k])
	} else {
		lowerTo(result[k+j:], left[k:], right[j])
	}
}

// lowerTo lowers each entry of result to that of table plus a shift.
func lowerTo(result, table []int64, shift int64) {
	for s, entry := range table[:min(len(table), len(result))] {
		result[s] = min(result[s], entry+shift)
	}
}

// bestSplit returns the one entry s of the convolution, and the k that gives it.
func bestSplit(left, right []int64, s int) (k int, least int64) {
	fewest := max(0, s-(len(right)-1))
	most := min(s, len(left)-1)
	k = fewest
	least = noComb
	for onLeft := fewest; onLeft <= most; onLeft++ {
		sum := left[onLeft] + right[s-onLeft]
		if sum < least {
			k = onLeft
			least = sum
		}
	}
	return k, least
}
