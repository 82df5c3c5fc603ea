package main

// This file has the operations of the x86 back ends that write only the lanes of the mask, with no gaps between them.
// Those lanes hold 32-bit words. The comments of maskOperations in operations.go say what the methods do. emit takes
// its operands in the order of Go's assembler, with the destination last.

// AVX-512 has an instruction that closes the gaps.

func (avx512) maskNonZero(v vector) { emit("VPTESTMD", v, v, opmask) }
func (avx512) maskZero(v vector)    { emit("VPTESTNMD", v, v, opmask) }

func (x avx512) storeKept(to address, v vector) register {
	emit("VPCOMPRESSD.Z", v, opmask, temp)
	x.move(to, temp)
	return x.countKept()
}

func (x avx512) storeKeptPairs(to address, first, second vector) register {
	const keptFirst, keptSecond, pairs = maskBits, laneMask, temp
	emit("VPCOMPRESSD.Z", first, opmask, keptFirst)
	emit("VPCOMPRESSD.Z", second, opmask, keptSecond)
	for i := range 2 {
		x.move(pairs, interleaving().chunk(i))
		emit("VPERMI2D", keptSecond, keptFirst, pairs)
		x.move(to.chunk(i), pairs)
	}
	return x.countKept()
}

// interleaving returns the table by which VPERMI2D takes words from two vectors in turn. The words of the second vector
// are numbered after those of the first.
func interleaving() address {
	const words = 16
	return table("interleaving", 2*words, i32.bytes, func(i int) uint64 { return uint64(i/2 + i%2*words) })
}

func (avx512) countKept() register {
	count := newRegister()
	emit("KMOVW", opmask, count)
	emit("POPCNTL", count, count)
	return count
}

// AVX2 looks up a permutation for each value of the mask's eight bits.

// avx2Words is the number of 32-bit words in an AVX2 vector.
const avx2Words = 8

func (x *avx2) maskNonZero(v vector) {
	x.maskZero(v)
	emit("VPCMPEQD", temp, laneMask, laneMask)
}

// maskZero leaves zeros in temp.
func (x *avx2) maskZero(v vector) {
	x.zero(temp)
	emit("VPCMPEQD", temp, v, laneMask)
}

func (x *avx2) storeKept(to address, v vector) register {
	kept := newRegister()
	emit("VMOVMSKPS", laneMask, kept)
	storeWordsByBits(to, v, kept)
	emit("POPCNTL", kept, kept)
	return kept
}

func (x *avx2) storeKeptPairs(to address, first, second vector) register {
	kept := newRegister()
	emit("VMOVMSKPS", laneMask, kept)
	storePairsByBits(to, first, second, kept)
	emit("POPCNTL", kept, kept)
	return kept
}

// storeWordsByBits writes eight words, of which the first are those that have a bit in kept. It overwrites temp.
func storeWordsByBits(to address, words operand, kept register) {
	loadOrder(temp, "keptFirst", kept, func(i int) int { return i })
	emit("VPERMD", words, temp, temp)
	emit("VMOVDQU", temp, to)
}

// storePairsByBits is storeWordsByBits for pairs of a word from first and a word from second. It also overwrites
// maskBits and spare.
func storePairsByBits(to address, first, second operand, kept register) {
	const order, keptFirst, keptSecond, fourPairs = temp, maskBits, spare, temp
	// AVX2 interleaves each half of a vector by itself. So the first four pairs come from the words 0, 1, 4 and 5.
	wordOfPair := []int{0, 1, 4, 5, 2, 3, 6, 7}
	loadOrder(order, "keptForPairs", kept, func(i int) int { return wordOfPair[i] })
	emit("VPERMD", first, order, keptFirst)
	emit("VPERMD", second, order, keptSecond)
	for i, interleave := range []string{"VPUNPCKLDQ", "VPUNPCKHDQ"} {
		emit(interleave, keptSecond, keptFirst, fourPairs)
		emit("VMOVDQU", fourPairs, to.chunk(i))
	}
}

// loadOrder loads the permutation that takes the kept word number i, of the eight, to the word wordOf(i) of a vector.
// The permutations for all values of kept are in a table of the given name, with a byte for each word.
func loadOrder(to vector, name string, kept register, wordOf func(i int) int) {
	orders := table(name, 1<<avx2Words, avx2Words, func(keptBits int) (order uint64) {
		i := 0
		for position := range avx2Words {
			if keptBits&(1<<position) != 0 {
				order |= uint64(position) << (bitsPerByte * wordOf(i))
				i++
			}
		}
		return order
	})
	// This widens the eight bytes of the entry for kept to eight words, as VPERMD takes its indices.
	emit("VPMOVZXBD", address{base: addressOf(orders)}.as("uint64").at(kept), to)
}
