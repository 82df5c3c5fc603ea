package main

// This file describes the kernels of simd.Tally, which total each source's distances to many targets. The plain Go
// reference of all but addWeightsByLane is Tally.addInPlainGo.
//
// The parameter numbers lists the targets. The target with number t has its row of distances at rows + t*stride, and
// counts weights[t] times. The distances are int32 if whole is set. Those above the horizon stand for no route.

import "math"

// These are the indices of the rows in the parameter totals. Each row has a total for each lane.
var (
	totalReached     = constantOf("TotalReached")     // the sum of weight
	totalSum         = constantOf("TotalSum")         // the sum of weight*distance
	totalReciprocals = constantOf("TotalReciprocals") // the sum of weight/distance, over distances above 0
	totalFarthest    = constantOf("TotalFarthest")    // the largest distance
	totalGravity     = constantOf("TotalGravity")     // the sum of weight*exp(-decay*distance)
)

// These vectors have the same use in all tallies.
const (
	targetWeight = uniform
	tallyHorizon = maximum
)

// tallyChunks is how many chunks a tally takes at a time. Each chunk needs up to two of the row vectors.
const tallyChunks = rowVectors / 2

// tallyParameters begins the signature of every tally.
const tallyParameters = "(whole bool, rows unsafe.Pointer, stride int, numbers []int32, weights []float64, " +
	"totals []Row, "

func init() {
	defineTally("tallySums", []int{totalReached, totalSum}, func(distance vector, totals []vector) {
		reached := totals[0]
		distanceSum := totals[1]
		cpu.where("add", reached, reached, targetWeight)
		cpu.where("addProduct", distanceSum, targetWeight, distance)
	})
	defineTally("tallyReciprocals", []int{totalReciprocals}, func(distance vector, totals []vector) {
		reciprocals := totals[0]
		quotient := distance
		cpu.maskPositive(distance)
		f64.divide(quotient, targetWeight, distance)
		cpu.where("add", reciprocals, reciprocals, quotient)
	})
	defineTally("tallyFarthest", []int{totalFarthest}, func(distance vector, totals []vector) {
		farthest := totals[0]
		cpu.where("max", farthest, farthest, distance)
	})
	define("tallyAll", tallyParameters+"scratch *Row, horizon, doublings float64)", describeTallyAll)
	define("addWeightsByLane", "(masks []Mask, weights []float64, sums *[MaskLanes]float64)", describeAddWeightsByLane)
}

// tallyOperands holds the parameters that every tally has.
type tallyOperands struct {
	rows    address
	stride  register
	weights address
	totals  address
}

func loadTallyOperands() tallyOperands {
	return tallyOperands{
		rows:    pointer("rows"),
		stride:  load(parameter("stride")),
		weights: pointer("weights"),
		totals:  pointer("totals"),
	}
}

// total returns the place of one chunk of the row of totals with the given index.
func (t tallyOperands) total(index, chunk int) address { return t.totals.next(index).chunk(chunk) }

// eachTarget repeats body for the row of each target whose weight is not 0, with that weight in targetWeight.
func (t tallyOperands) eachTarget(body func(distances address)) {
	listed := pointer("numbers")
	listed.each("numbers", func() {
		next := newLabel("next")
		target := load(listed)
		// The weight is compared as an integer, since all bits of the float 0 are zero.
		cpu.jumpIf(t.weights.at(target), "==", 0, next)
		cpu.broadcast(f64, targetWeight, t.weights.at(target))
		distances := address{base: target}
		cpu.do("multiply", distances.base, t.stride)
		cpu.do("add", distances.base, t.rows.base)
		body(distances)
		cpu.label(next)
	})
}

// defineTally defines a kernel that keeps one or two of the totals, whose indices are in kept. For each tallyChunks
// chunks it makes one pass over the targets, during which those chunks of the totals stay in the row vectors.
//
// The function add takes in one chunk of one target's distances, as float64, and may overwrite them. It gets the
// totals' vectors in the order of kept, and runs with the mask set to the lanes within the horizon.
func defineTally(name string, kept []int, add func(distance vector, totals []vector)) {
	const distance = spare
	heldTotals := func(i int) []vector { return []vector{row(2 * i), row(2*i + 1)} }
	define(name, tallyParameters+"horizon float64)", func() {
		t := loadTallyOperands()
		cpu.broadcast(f64, tallyHorizon, parameter("horizon"))
		for start := 0; start < f64.chunks(searchLanes); start += tallyChunks {
			for k, index := range kept {
				for i := range tallyChunks {
					cpu.move(heldTotals(i)[k], t.total(index, start+i))
				}
			}
			t.eachTarget(func(distances address) {
				for i := range tallyChunks {
					narrowIf("whole", i32).loadFloats(distance, distances, start+i)
					cpu.maskAtMost(distance, tallyHorizon)
					add(distance, heldTotals(i))
				}
			})
			for k, index := range kept {
				for i := range tallyChunks {
					cpu.move(t.total(index, start+i), heldTotals(i)[k])
				}
			}
		}
	})
}

// describeAddWeightsByLane describes the kernel for AddWeightsByLane. It adds the weight of each mask to the sums of
// the lanes whose bits the mask has. For each 32 lanes it makes one pass over the masks, during which those lanes' sums
// stay in the row vectors. It looks up each byte of a mask as eight floats, which are 0 or 1, and multiplies those by
// the weight.
func describeAddWeightsByLane() {
	const lanesPerPass = 32
	const maskWeight = uniform
	chunksPerByte := f64.chunks(bitsPerByte)
	bitsAsFloats := bitTable("bitsAsFloats", f64.bytes, math.Float64bits(1))
	floatsOfByte := f64.rows(address{base: addressOf(bitsAsFloats)}, bitsPerByte)
	wordOfFirstMask := pointer("masks").as("uint32") // the first mask's bits for the lanes of this pass
	sums := f64.rows(pointer("sums"), lanesPerPass)
	sumsEnd := addressOf(sums.next(constantOf("MaskLanes") / lanesPerPass))
	sums.until(sumsEnd, func() {
		loadRow(sums, f64.chunks(lanesPerPass))
		word := wordOfFirstMask.cursor()
		weight := pointer("weights")
		weight.each("weights", func() {
			next := newLabel("next")
			// A mask that has none of this pass's lanes adds nothing.
			cpu.jumpIf(word, "==", 0, next)
			cpu.broadcast(f64, maskWeight, weight)
			for byteIndex := range lanesPerPass / bitsPerByte {
				floats := floatsOfByte.element(word.as("byte").next(byteIndex))
				for i := range chunksPerByte {
					f64.addProduct(row(byteIndex*chunksPerByte+i), maskWeight, floats.chunk(i))
				}
			}
			cpu.label(next)
			// This moves on by a whole mask, to the same 32 lanes of the next one.
			word.as("Mask").advance(1)
		})
		storeRow(sums, f64.chunks(lanesPerPass))
		wordOfFirstMask.advance(1)
	})
}
