package main

// This file collects the listing of one assembly function, in the syntax of Go's assembler.

import (
	"fmt"
	"strings"
)

// A register holds an integer or a pointer. A description makes as many registers as it likes, and allocate maps
// them to the processor's. The zero value is no register.
type register int

// String returns the placeholder that stands for the register in the listing until allocate replaces it.
func (r register) String() string { return fmt.Sprintf("#%d", int(r)) }

// These variables belong to the function that is being assembled.
var (
	listing       []string // an instruction or a label in each line
	registerCount int
	labelCount    int
	preloaded     map[string]register // the results of preload, by key
)

// assemble runs a description and returns the body of its assembly function.
func assemble(describe func()) string {
	listing = nil
	registerCount = 0
	labelCount = 0
	preloaded = map[string]register{}
	describe()
	// The back end emits the return. The placeholders in the listing are then replaced, in place, by
	// those of the processor's registers that a kernel may overwrite.
	cpu.finish()
	allocate(listing, cpu.freeRegisters())
	return strings.Join(listing, "\n") + "\n"
}

// newRegister returns an integer register whose contents are not set yet.
func newRegister() register {
	registerCount++
	return register(registerCount)
}

// newLabel returns a name that is unique in the function. The description places the label with cpu.label.
func newLabel(purpose string) string {
	labelCount++
	return fmt.Sprint(purpose, labelCount)
}

// emit appends an instruction. The operands are in the order of Go's assembler, so the destination is last.
func emit(mnemonic string, operands ...operand) {
	var spelt []string
	for _, o := range operands {
		spelt = append(spelt, cpu.spell(o))
	}
	line := "\t" + mnemonic + " " + strings.Join(spelt, ", ")
	listing = append(listing, strings.TrimRight(line, " "))
}

// emitLabel places a label before the next instruction.
func emitLabel(name string) { listing = append(listing, name+":") }

// preload moves the loading of a constant out of all loops. The first call with a key puts the instructions of
// prepare at the start of the function. Every call with that key returns the register that prepare returned.
func preload(key string, prepare func() register) register {
	if _, found := preloaded[key]; !found {
		body := listing
		listing = nil
		preloaded[key] = prepare()
		listing = append(listing, body...)
	}
	return preloaded[key]
}

// spell writes an operand in the syntax that Go's assembler has for all processors.
func spell(o operand) string {
	switch o := o.(type) {
	case int:
		return fmt.Sprint("$", o)
	case uint64:
		return fmt.Sprintf("$%#x", o)
	case address:
		return spellAddress(o)
	}
	return fmt.Sprint(o)
}

// spellAddress writes an address. In Go's assembler, SB is the base of static data and FP that of the parameters.
func spellAddress(a address) string {
	// Only the addresses of constant tables and of parameters have a symbol.
	switch {
	case a.isTable():
		return fmt.Sprintf("%s+%d(SB)", a.symbol, a.offset)
	case a.symbol != "":
		return fmt.Sprintf("%s+%d(FP)", a.symbol, a.offset)
	case a.index != 0:
		return fmt.Sprintf("%d(%v)(%v*%d)", a.offset, a.base, a.index, a.scale)
	}
	return fmt.Sprintf("%d(%v)", a.offset, a.base)
}
