package main

import (
	"fmt"
	"go/types"
	"io"
	"maps"
	"slices"
	"strings"
)

// A kernel becomes the Go function nameKernel, which takes an ISA before the parameters of the
// signature. Parameters of the types in choices are settled here: the description runs for each
// combination of their values, and gives an assembly function, or form, for each.
type kernel struct {
	name, signature string
	describe        func()
}

var (
	kernels []kernel
	choices = map[string][]string{"bool": {"false", "true"}, "Width": {"Float", "Whole", "Hops"}}
)

func define(name, signature string, describe func()) {
	kernels = append(kernels, kernel{name, signature, describe})
}

type form struct {
	name, condition string
	chosen          map[string]string
}

// These belong to the form that is being described.
var (
	chosen     map[string]string
	parameters map[string]address
)

// is returns the value of a bool parameter.
func is(name string) bool { return lookUp(chosen, name) == "true" }

// parameter is where the caller put an argument, or expects the result, "ret".
func parameter(name string) address { return lookUp(parameters, name) }

// pointer loads a parameter that is a pointer or a slice. An unsafe.Pointer needs as.
func pointer(name string) address {
	from, to := parameter(name), address{}
	if typed, ok := from.item.(interface{ Elem() types.Type }); ok {
		to.item = typed.Elem()
	}
	if _, ok := from.item.(*types.Slice); ok {
		from.symbol += "_base"
	}
	to.base = load(from.as("uintptr"))
	return to
}

// length loads that of a slice parameter.
func length(name string) register {
	from := parameter(name).as("int").next(1)
	from.symbol += "_len"
	return load(from)
}

func lookUp[T any](in map[string]T, name string) T {
	value, found := in[name]
	if !found {
		panic(fmt.Sprintf("%s: there is no %q", cpu.isa(), name))
	}
	return value
}

func (k kernel) write(source, assembly io.Writer, backEnds []backEnd) {
	signature := evaluate("func" + k.signature).Type.(*types.Signature)
	forms, passed := []form{{name: k.name}}, []*types.Var{}
	for p := range signature.Params().Variables() {
		if values := choices[goSource(p.Type())]; values != nil {
			forms = multiplied(forms, p.Name(), values)
		} else {
			passed = append(passed, p)
		}
	}
	names, frameBytes := placeParameters(passed, signature.Results())
	stub := goSource(types.NewSignatureType(nil, nil, nil, types.NewTuple(passed...), signature.Results(), false))
	call := "%s(%s)"
	if signature.Results().Len() > 0 {
		call = "return " + call
	}

	var cases string
	for _, backEnd := range backEnds {
		for _, f := range forms {
			cpu = backEnd
			name := f.name + cpu.isa()
			fmt.Fprintf(source, "\n//go:noescape\nfunc %s%s\n", name, strings.TrimPrefix(stub, "func"))
			cases += fmt.Sprintf("case isa == %s%s:\n"+call+"\n", cpu.isa(), f.condition, name, strings.Join(names, ", "))
			chosen = f.chosen
			fmt.Fprintf(assembly, "\nTEXT ·%s(SB), NOSPLIT, $0-%d\n%s", name, frameBytes, assemble(k.describe))
		}
	}
	fmt.Fprintf(source, "\nfunc %sKernel(isa ISA, %s {\nswitch {\n%sdefault:\npanic(noKernel)\n}\n}\n", k.name, k.signature[1:], cases)
}

func goSource(t types.Type) string {
	return strings.ReplaceAll(t.String(), "simd.", "")
}

// multiplied returns each form with each value of one more choice.
func multiplied(forms []form, choice string, values []string) (all []form) {
	for _, f := range forms {
		for _, value := range values {
			suffix, condition := value, choice+" == "+value
			switch value {
			case "false":
				suffix, condition = "", "!"+choice
			case "true":
				suffix, condition = strings.ToUpper(choice[:1])+choice[1:], choice
			}
			settled := map[string]string{choice: value}
			maps.Copy(settled, f.chosen)
			all = append(all, form{f.name + suffix, f.condition + " && " + condition, settled})
		}
	}
	return all
}

// placeParameters lays them out on the stack, as Go does for assembly. A result is one word.
func placeParameters(passed []*types.Var, results *types.Tuple) (names []string, bytes int) {
	parameters = map[string]address{}
	all := slices.Clone(passed)
	for result := range results.Variables() {
		all = append(all, types.NewParam(0, nil, "ret", result.Type()))
	}
	for i, offset := range sizes.Offsetsof(all) {
		placed := address{symbol: all[i].Name(), offset: int(offset), item: all[i].Type()}
		parameters[placed.symbol] = placed
		names, bytes = append(names, placed.symbol), placed.next(1).offset
	}
	return names[:len(passed)], bytes
}
