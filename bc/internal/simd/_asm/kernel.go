package main

// This file turns a kernel's signature into assembly functions and the Go function that chooses among them.

import (
	"fmt"
	"go/types"
	"io"
	"maps"
	"strings"
)

// A kernel becomes the Go function nameKernel, which takes an ISA before the parameters of the signature.
type kernel struct {
	name      string
	signature string // Go's parameters and result, in the types of package simd
	describe  func() // emits the instructions of one form
}

// kernels lists every kernel in the order of definition.
var kernels []kernel

// define registers a kernel.
func define(name, signature string, describe func()) {
	kernels = append(kernels, kernel{name, signature, describe})
}

// settledTypes lists the values of each type whose parameters are settled at generation time. Such a parameter is
// not passed to the assembly. The description runs once for each of its values, and gives a form for each.
var settledTypes = map[string][]string{
	"bool":      {"false", "true"},
	"Width":     {"Float", "Whole", "Hops"},
	"countKind": {"shortCounts", "narrowCounts", "wideCounts"},
}

// A form is a kernel with one value for each settled parameter. It becomes an assembly function for each back end.
type form struct {
	name      string            // the kernel's name, with a suffix for the values
	condition string            // Go source that tests for the values; each test begins with " && "
	settled   map[string]string // the value of each settled parameter, by the parameter's name
}

// write adds the kernel's forms to the assembly, and their declarations and the function nameKernel to the source.
func (k kernel) write(source, assembly io.Writer, backEnds []backEnd) {
	// evaluate resolves the signature among the types of package simd.
	signature := evaluate("func" + k.signature).Type.(*types.Signature)
	forms, passed := k.forms(signature)
	// This also tells the description where on the stack each argument lies.
	names, argumentBytes := placeParameters(passed, signature.Results())
	arguments := strings.Join(names, ", ")
	formType := types.NewSignatureType(nil, nil, nil, types.NewTuple(passed...), signature.Results(), false)
	formSignature := strings.TrimPrefix(goSource(formType), "func")
	returnKeyword := ""
	if signature.Results().Len() > 0 {
		returnKeyword = "return "
	}

	var cases strings.Builder
	for _, backEnd := range backEnds {
		for _, f := range forms {
			// The description reads these two globals when assemble runs it.
			cpu = backEnd
			settled = f.settled
			name := f.name + cpu.isa()
			fmt.Fprintf(source, "\n//go:noescape\nfunc %s%s\n", name, formSignature)
			fmt.Fprintf(&cases, "case isa == %s%s:\n", cpu.isa(), f.condition)
			fmt.Fprintf(&cases, "%s%s(%s)\n", returnKeyword, name, arguments)
			// assemble runs the description and returns its instructions. $0 says that the function
			// has no stack frame, so NOSPLIT may leave out the check for stack space.
			fmt.Fprintf(assembly, "\nTEXT ·%s(SB), NOSPLIT, $0-%d\n%s", name, argumentBytes, assemble(k.describe))
		}
	}
	fmt.Fprintf(source, "\nfunc %sKernel(isa ISA, %s {\n", k.name, strings.TrimPrefix(k.signature, "("))
	fmt.Fprintf(source, "switch {\n%sdefault:\npanic(noKernel)\n}\n}\n", cases.String())
}

// forms returns a form for each combination of the settled parameters' values, and the remaining parameters, which
// are passed at run time.
func (k kernel) forms(signature *types.Signature) (forms []form, passed []*types.Var) {
	forms = []form{{name: k.name}}
	for variable := range signature.Params().Variables() {
		values, isSettled := settledTypes[goSource(variable.Type())]
		if !isSettled {
			passed = append(passed, variable)
			continue
		}
		var combined []form
		for _, f := range forms {
			for _, value := range values {
				combined = append(combined, f.with(variable.Name(), value))
			}
		}
		forms = combined
	}
	return forms, passed
}

// with returns the form in which one more parameter is settled to a value.
func (f form) with(name, value string) form {
	switch value {
	case "false":
		f.condition += " && !" + name
	case "true":
		f.name += capitalised(name)
		f.condition += " && " + name
	default:
		f.name += capitalised(value)
		f.condition += " && " + name + " == " + value
	}
	// The form gets a map of its own, since the forms for the other values start from the same map.
	values := map[string]string{name: value}
	maps.Copy(values, f.settled)
	f.settled = values
	return f
}

func capitalised(word string) string { return strings.ToUpper(word[:1]) + word[1:] }

// goSource spells a type as it is written inside package simd.
func goSource(t types.Type) string {
	return strings.ReplaceAll(t.String(), "simd.", "")
}
