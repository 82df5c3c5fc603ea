package main

// This file reads types and constants from the source of package simd, so that the kernels follow any change to a
// struct there. The package need not compile, since its generated files may be missing or out of date.

import (
	"go/ast"
	"go/constant"
	"go/parser"
	"go/token"
	"go/types"
	"path/filepath"
	"strings"
)

// sizes gives the sizes and offsets of types. They are the same on every processor that has kernels.
var sizes = types.SizesFor("gc", "amd64")

// evaluate returns the type, and for a constant the value, of a Go expression inside package simd.
var evaluate = readPackage()

// unsafeOnly imports package unsafe, and an empty package in place of any other. No type that a kernel uses depends
// on another import.
type unsafeOnly struct{}

// Import implements types.Importer.
func (unsafeOnly) Import(path string) (*types.Package, error) {
	if path == "unsafe" {
		return types.Unsafe, nil
	}
	return types.NewPackage(path, filepath.Base(path)), nil
}

// readPackage checks the declarations of the hand-written files in the current folder, and returns a function that
// evaluates expressions among them.
func readPackage() func(expression string) types.TypeAndValue {
	positions := token.NewFileSet()
	// Expressions are evaluated as if they stood in this extra file, so that they can name unsafe.Pointer.
	scope := must(parser.ParseFile(positions, "", `package simd; import "unsafe"`, 0))
	files := []*ast.File{scope}
	for _, name := range must(filepath.Glob("*.go")) {
		isGenerated := strings.HasPrefix(name, "kernels_")
		if !isGenerated && !strings.HasSuffix(name, "_test.go") {
			files = append(files, must(parser.ParseFile(positions, name, nil, 0)))
		}
	}
	config := types.Config{
		Importer:         unsafeOnly{},
		Sizes:            sizes,
		IgnoreFuncBodies: true,
		Error:            func(error) {}, // The empty imports cause errors, after which checking must go on.
	}
	simd, _ := config.Check("simd", positions, files, nil)
	return func(expression string) types.TypeAndValue {
		return must(types.Eval(positions, simd, scope.Package, expression))
	}
}

// constantOf returns the value of an integer constant of package simd.
func constantOf(name string) int {
	value, _ := constant.Int64Val(evaluate(name).Value)
	return int(value)
}
