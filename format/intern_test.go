package format

import (
	"math/rand/v2"
	"testing"
)

func TestShortNamesAreTheirOwnKeys(t *testing.T) {
	names := newInterner()
	for name, want := range map[string]uint64{"": 0x01, "a": 0x0161, "a\x00": 0x010061, "ab": 0x016261} {
		// What follows the name in its buffer must not matter.
		buffer := []byte(name + "and more")
		if got := names.key(buffer[:len(name)]); got != want {
			t.Errorf("the key of %q is %#x, want %#x", name, got, want)
		}
	}
}

func TestInternerAgreesWithAMap(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	names := newInterner()
	ids := map[string]int32{}
	for range 20_000 {
		// With two letters and lengths on both sides of a key's, names repeat often.
		name := make([]byte, random.IntN(keySize+5))
		for k := range name {
			name[k] = "\x00a"[random.IntN(2)]
		}
		want, known := ids[string(name)]
		if !known {
			want = int32(len(ids))
			ids[string(name)] = want
		}
		got, isNew := names.intern(names.key(name), name)
		if got != want || isNew == known {
			t.Fatalf("%q: got id %d, new %t; want id %d, new %t", name, got, isNew, want, !known)
		}
	}
}

func TestLongNamesWithOneKeyStayApart(t *testing.T) {
	names := newInterner()
	first, _ := names.intern(hashedKey, []byte("one long name"))
	second, _ := names.intern(hashedKey, []byte("another long name"))
	if first == second {
		t.Errorf("both names have id %d", first)
	}
}
