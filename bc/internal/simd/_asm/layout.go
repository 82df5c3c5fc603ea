package main

import (
	"go/ast"
	"go/constant"
	"go/parser"
	"go/token"
	"go/types"
	"path/filepath"
	"strings"
)

// Sizes, offsets and constants come from the source of package simd, which need not compile yet.
// They are the same on every processor that has kernels.
var (
	sizes    = types.SizesFor("gc", "amd64")
	evaluate = readPackage()
)

// unsafeOnly stands in for the imports, of which no layout needs another.
type unsafeOnly struct{}

func (unsafeOnly) Import(path string) (*types.Package, error) {
	if path == "unsafe" {
		return types.Unsafe, nil
	}
	return types.NewPackage(path, filepath.Base(path)), nil
}

func readPackage() func(expression string) types.TypeAndValue {
	positions := token.NewFileSet()
	files := []*ast.File{must(parser.ParseFile(positions, "", `package simd; import "unsafe"`, 0))}
	for _, name := range must(filepath.Glob("*.go")) {
		if !strings.HasPrefix(name, "kernels_") && !strings.HasSuffix(name, "_test.go") {
			files = append(files, must(parser.ParseFile(positions, name, nil, 0)))
		}
	}
	config := types.Config{Importer: unsafeOnly{}, Sizes: sizes, IgnoreFuncBodies: true, Error: func(error) {}}
	simd, _ := config.Check("simd", positions, files, nil)
	return func(expression string) types.TypeAndValue {
		return must(types.Eval(positions, simd, files[0].Package, expression))
	}
}

func constantOf(name string) int {
	value, _ := constant.Int64Val(evaluate(name).Value)
	return int(value)
}

// An address is that of a Go value in memory: base + index*scale + offset. A parameter or a table has
// a symbol in place of the registers.
type address struct {
	base, index   register
	scale, offset int
	symbol        string
	item          types.Type
}

func (a address) size() int { return int(sizes.Sizeof(a.item)) }

// as takes the item to be of another type.
func (a address) as(goType string) address {
	a.item = evaluate(goType).Type
	return a
}

func (a address) plus(bytes int) address {
	a.offset += bytes
	return a
}

// next is the item so many places further on.
func (a address) next(items int) address { return a.plus(items * a.size()) }

// chunk is vector number i of a row.
func (a address) chunk(i int) address { return a.plus(i * cpu.vectorBytes()) }

// at is item number index of an array whose items have 4 or 8 bytes.
func (a address) at(index register) address {
	a.index, a.scale = index, a.size()
	return a
}

func (a address) field(name string) address {
	var fields []*types.Var
	for field := range a.item.Underlying().(*types.Struct).Fields() {
		fields = append(fields, field)
		if field.Name() == name {
			a.item = field.Type()
			return a.plus(int(sizes.Offsetsof(fields)[len(fields)-1]))
		}
	}
	panic(a.item.String() + " has no field " + name)
}
