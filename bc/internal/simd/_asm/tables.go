package main

// This file keeps the constant arrays that kernels look things up in.

import (
	"encoding/binary"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
)

// A byte has so many bits, and so many values.
const (
	bitsPerByte = 8
	byteValues  = 1 << bitsPerByte
)

// localSuffix marks a symbol as private to its assembly file. Only tables have such symbols.
const localSuffix = "<>"

// tables holds the contents of each table of the assembly file that is being written, by name.
var tables = map[string][]byte{}

// table returns the address of a constant array of unsigned integers, each of entryBytes bytes. The first call with
// a name fills the array with entry(0), entry(1) and so on, and later calls share that array.
func table(name string, entries, entryBytes int, entry func(i int) uint64) address {
	if tables[name] == nil {
		for i := range entries {
			encoded := binary.LittleEndian.AppendUint64(nil, entry(i))
			tables[name] = append(tables[name], encoded[:entryBytes]...)
		}
	}
	return address{symbol: name + localSuffix}.as(fmt.Sprint("uint", bitsPerByte*entryBytes))
}

// bitTable returns a table that spreads the bits of a byte over eight lanes. For each value of a byte it has eight
// entries, lowest bit first, which are ifSet where the bit is set and 0 elsewhere.
func bitTable(name string, entryBytes int, ifSet uint64) address {
	return table(name, byteValues*bitsPerByte, entryBytes, func(i int) uint64 {
		value := i / bitsPerByte
		bit := i % bitsPerByte
		if value&(1<<bit) != 0 {
			return ifSet
		}
		return 0
	})
}

// isTable reports whether the address lies in a table and is still given by the table's symbol.
func (a address) isTable() bool { return strings.HasSuffix(a.symbol, localSuffix) }

// writeTables appends all tables to an assembly file. Words of zero are left out, as the linker supplies them.
func writeTables(assembly io.Writer) {
	const wordBytes = 8
	for _, name := range slices.Sorted(maps.Keys(tables)) {
		contents := tables[name]
		fmt.Fprintf(assembly, "\nGLOBL %s<>(SB), RODATA|NOPTR, $%d\n", name, len(contents))
		for offset := 0; offset < len(contents); offset += wordBytes {
			if word := binary.LittleEndian.Uint64(contents[offset:]); word != 0 {
				fmt.Fprintf(assembly, "DATA %s<>+%d(SB)/8, $0x%016x\n", name, offset, word)
			}
		}
	}
}
