package main

// This file gives a description access to the parameters of its kernel.

import (
	"go/types"
	"slices"
)

// These variables belong to the form that is being described. Both are indexed by the parameter's name.
var (
	settled    map[string]string  // the values of the parameters whose types are in settledTypes
	parameters map[string]address // where the caller put each other argument
)

// resultName is what Go's assembler calls an unnamed result.
const resultName = "ret"

// isSet returns the value of a bool parameter in the form that is being described.
func isSet(name string) bool { return lookUp(settled, name) == "true" }

// parameter returns the place on the stack where the caller put an argument.
func parameter(name string) address { return lookUp(parameters, name) }

// setResult stores the kernel's result where the caller expects it.
func setResult(value register) { cpu.do("move", parameter(resultName), value) }

// pointer loads a pointer or slice parameter into a new register, and returns the address of the first item. The
// items of an unsafe.Pointer have no type until the description gives one with address.as.
func pointer(name string) address {
	argument := parameter(name)
	var target address
	if typed, ok := argument.item.(interface{ Elem() types.Type }); ok {
		target.item = typed.Elem()
	}
	if _, isSlice := argument.item.(*types.Slice); isSlice {
		argument = sliceStart(name)
	}
	target.base = load(argument.as("uintptr"))
	return target
}

// sliceStart returns the place on the stack that holds the address of a slice parameter's first item.
func sliceStart(name string) address {
	start := parameter(name).as("uintptr")
	// Go's assembler calls the first word of a slice parameter name_base.
	start.symbol += "_base"
	return start
}

// sliceLength loads the length of a slice parameter into a new register. The length is the slice's second word.
func sliceLength(name string) register {
	length := parameter(name).as("int").next(1)
	length.symbol += "_len"
	return load(length)
}

// placeParameters fills the map parameters with the places that Go gives to the arguments and the result of an
// assembly function. It returns the arguments' names and the size of all places. A result must be one word.
func placeParameters(passed []*types.Var, results *types.Tuple) (names []string, bytes int) {
	variables := slices.Clone(passed)
	for result := range results.Variables() {
		variables = append(variables, types.NewParam(0, nil, resultName, result.Type()))
	}
	parameters = map[string]address{}
	// The places are laid out like the fields of a struct, with the result last.
	for i, offset := range sizes.Offsetsof(variables) {
		name := variables[i].Name()
		place := address{symbol: name, offset: int(offset), item: variables[i].Type()}
		parameters[name] = place
		names = append(names, name)
		bytes = place.offset + place.size()
	}
	return names[:len(passed)], bytes
}
