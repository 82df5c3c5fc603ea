package main

import (
	"encoding/binary"
	"fmt"
	"io"
	"maps"
	"regexp"
	"slices"
	"strings"
)

// A register holds an integer or a pointer. Descriptions make as many as they like, and allocate maps
// them to the processor's. The zero value is no register.
type register int

func (r register) String() string { return fmt.Sprintf("#%d", int(r)) }

// These belong to the function that is being assembled.
var (
	lines             []string
	registers, labels int
	preloaded         map[string]register
)

func newRegister() register {
	registers++
	return register(registers)
}

func newLabel(purpose string) string {
	labels++
	return fmt.Sprint(purpose, labels)
}

// emit adds an instruction, with its operands in the order of Go's assembler.
func emit(mnemonic string, operands ...operand) {
	var written []string
	for _, o := range operands {
		written = append(written, cpu.spell(o))
	}
	lines = append(lines, strings.TrimRight("\t"+mnemonic+" "+strings.Join(written, ", "), " "))
}

// preload runs prepare once, at the start of the function, and returns what that returned.
func preload(key string, prepare func() register) register {
	if _, found := preloaded[key]; !found {
		rest := lines
		lines = nil
		preloaded[key] = prepare()
		lines = append(lines, rest...)
	}
	return preloaded[key]
}

func assemble(describe func()) string {
	lines, registers, labels, preloaded = nil, 0, 0, map[string]register{}
	describe()
	cpu.finish()
	return allocate(cpu.freeRegisters())
}

var registerPattern = regexp.MustCompile(`#\d+`)

// allocate is a linear scan. A register is taken from its first mention to its last, and to the end
// of any loop that it is carried into.
func allocate(free []string) string {
	first, last, placed := map[string]int{}, map[string]int{}, map[string]int{}
	for i, line := range lines {
		for _, r := range registerPattern.FindAllString(line, -1) {
			if _, found := first[r]; !found {
				first[r] = i
			}
			last[r] = i
		}
		placed[line] = i
		if start, jumpsBack := placed[line[strings.LastIndex(line, " ")+1:]+":"]; jumpsBack {
			for r := range first {
				if first[r] < start && last[r] > start {
					last[r] = i
				}
			}
		}
	}
	names, takenUntil := map[string]string{}, map[string]int{}
	for i, line := range lines {
		lines[i] = registerPattern.ReplaceAllStringFunc(line, func(r string) string {
			if names[r] == "" {
				at := slices.IndexFunc(free, func(name string) bool { return takenUntil[name] <= i })
				if at < 0 {
					panic(cpu.isa() + " has too few registers for " + line)
				}
				names[r], takenUntil[free[at]] = free[at], last[r]+1
			}
			return names[r]
		})
	}
	return strings.Join(lines, "\n") + "\n"
}

var tables = map[string][]byte{}

// table returns the address of a constant array, whose entries have so many bytes.
func table(name string, entries, bytes int, entry func(i int) uint64) address {
	if tables[name] == nil {
		for i := range entries {
			tables[name] = append(tables[name], binary.LittleEndian.AppendUint64(nil, entry(i))[:bytes]...)
		}
	}
	return address{symbol: name + "<>"}.as(fmt.Sprint("uint", 8*bytes))
}

func writeTables(assembly io.Writer) {
	for _, name := range slices.Sorted(maps.Keys(tables)) {
		fmt.Fprintf(assembly, "\nGLOBL %s<>(SB), RODATA|NOPTR, $%d\n", name, len(tables[name]))
		for at := 0; at < len(tables[name]); at += 8 {
			if word := binary.LittleEndian.Uint64(tables[name][at:]); word != 0 {
				fmt.Fprintf(assembly, "DATA %s<>+%d(SB)/8, $0x%016x\n", name, at, word)
			}
		}
	}
}

// spell writes an operand as Go's assembler does on any processor.
func spell(o operand) string {
	switch o := o.(type) {
	case int:
		return fmt.Sprint("$", o)
	case uint64:
		return fmt.Sprintf("$%#x", o)
	case address:
		switch {
		case strings.HasSuffix(o.symbol, "<>"):
			return fmt.Sprintf("%s+%d(SB)", o.symbol, o.offset)
		case o.symbol != "":
			return fmt.Sprintf("%s+%d(FP)", o.symbol, o.offset)
		case o.index != 0:
			return fmt.Sprintf("%d(%v)(%v*%d)", o.offset, o.base, o.index, o.scale)
		}
		return fmt.Sprintf("%d(%v)", o.offset, o.base)
	}
	return fmt.Sprint(o)
}
