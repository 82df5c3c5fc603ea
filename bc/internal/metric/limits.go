package metric

// These are the limits of float64 by which this package decides what one number can hold.
const (
	// Up to largestExact, float64 has every whole number.
	largestExact = 0x1p53
	// Whole distances below exactSums leave the engines room to add a few of them, and still be exact.
	exactSums = 0x1p50
	// lastBits is the relative error that one or two roundings can leave in a number, and fewRoundings is twice that.
	lastBits, fewRoundings = 0x1p-51, 0x1p-50
	// Between these lengths, sums and products with a tolerance neither overflow nor lose digits to underflow.
	leastSafeLength, mostSafeLength = 0x1p-900, 0x1p900
	// Below nearUnderflow, a number is about to lose its digits.
	nearUnderflow = 0x1p-1000
	// A tolerance that hides more than this of a distance comes near to hiding the last digit of a whole length.
	nearLastDigit = 0x1p-10
	// Lengths down to this share of the longest are of its magnitude, and one float64 ranks them all.
	oneMagnitude = 0x1p-22
)
