package main

import "go/types"

// An address is the place of a typed Go value, the item, in memory: base + index*scale + offset. The address of a
// parameter or of a constant table has a symbol in place of the registers.
//
// Methods that return an address leave their receiver as it is, and the result usually shares the base register.
// Advancing one address therefore moves every address that was derived from it, unless cursor made a copy.
type address struct {
	base   register
	index  register // zero if there is no index
	scale  int      // bytes for each unit of the index
	offset int      // bytes
	symbol string
	item   types.Type
}

// The methods down to field emit no instructions.

// size returns the bytes of the item.
func (a address) size() int { return int(sizes.Sizeof(a.item)) }

// as returns the same place with an item of another type, which is spelt as in package simd.
func (a address) as(goType string) address {
	a.item = evaluate(goType).Type
	return a
}

// plus returns the address that lies so many bytes further on.
func (a address) plus(bytes int) address {
	a.offset += bytes
	return a
}

// next returns the address of the item that lies so many places further on.
func (a address) next(items int) address { return a.plus(items * a.size()) }

// chunk returns the address of chunk number i of the row at a.
func (a address) chunk(i int) address { return a.plus(i * cpu.vectorBytes()) }

// at returns the address of a[index], for an index in a register. The items must have 4 or 8 bytes.
func (a address) at(index register) address {
	a.index = index
	a.scale = a.size()
	return a
}

// field returns the address of a field of the struct at a.
func (a address) field(name string) address {
	var fieldsSoFar []*types.Var
	for field := range a.item.Underlying().(*types.Struct).Fields() {
		fieldsSoFar = append(fieldsSoFar, field)
		if field.Name() == name {
			// A field's offset depends only on the fields up to it, so it is the last of these offsets.
			offsets := sizes.Offsetsof(fieldsSoFar)
			a.item = field.Type()
			return a.plus(int(offsets[len(offsets)-1]))
		}
	}
	panic(a.item.String() + " has no field " + name)
}

// The remaining methods emit instructions.

// element returns the address of a[index], for an integer index in memory. The item's size must be a power of two.
// The result has a base register of its own.
func (a address) element(index address) address {
	a.base = cpu.element(a.base, index, a.size())
	return a
}

// indexedBy is element for the innermost loops. It leaves the addition to the loads and stores that use the result,
// which therefore shares a's base register and cannot take a further index.
func (a address) indexedBy(index address) address {
	a.index = load(index)
	a.scale = 1
	cpu.do("shiftLeft", a.index, log2(a.size()))
	return a
}

// past returns a new register that points count items beyond a's base.
func (a address) past(count register) register { return cpu.scaled(a.base, count, a.size()) }

// cursor returns a copy of a with a base register of its own, which can advance while a stays.
func (a address) cursor() address {
	a.base = load(a.base)
	return a
}

// advance moves a's base register on by so many items.
func (a address) advance(items int) { cpu.do("add", a.base, items*a.size()) }
