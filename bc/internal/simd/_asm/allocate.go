package main

// This file maps the integer registers of a listing to the processor's, by linear scan. Until then the listing has
// placeholders such as #7. Nothing is spilled to memory: a description that needs too many registers is refused.

import (
	"regexp"
	"slices"
	"strings"
)

var placeholderPattern = regexp.MustCompile(`#\d+`)

// allocate replaces each placeholder in the lines with the first of the processor's registers that is free at the
// placeholder's first mention.
func allocate(lines, processorRegisters []string) {
	lastLive := lastLiveLines(lines)
	assigned := map[string]string{} // the processor's register, by placeholder
	freeFrom := map[string]int{}    // the first line at which each of the processor's registers is free again
	for i, line := range lines {
		lines[i] = placeholderPattern.ReplaceAllStringFunc(line, func(placeholder string) string {
			if assigned[placeholder] == "" {
				free := slices.IndexFunc(processorRegisters, func(name string) bool { return freeFrom[name] <= i })
				if free < 0 {
					panic(cpu.isa() + " has too few registers for " + line)
				}
				name := processorRegisters[free]
				assigned[placeholder] = name
				freeFrom[name] = lastLive[placeholder] + 1
			}
			return assigned[placeholder]
		})
	}
}

// lastLiveLines returns, for each placeholder, the last line at which its value is needed. That is its last mention,
// unless the value is set before a loop and used inside: then the next round needs it, so it lives to the loop's end.
func lastLiveLines(lines []string) map[string]int {
	firstMention := map[string]int{}
	lastLive := map[string]int{}
	labelLines := map[string]int{}
	for i, line := range lines {
		for _, placeholder := range placeholderPattern.FindAllString(line, -1) {
			if _, found := firstMention[placeholder]; !found {
				firstMention[placeholder] = i
			}
			lastLive[placeholder] = i
		}
		if label, isLabel := strings.CutSuffix(line, ":"); isLabel {
			labelLines[label] = i
		}

		// A loop ends at an instruction whose last operand is a label that has been placed already.
		lastOperand := line[strings.LastIndex(line, " ")+1:]
		loopStart, jumpsBack := labelLines[lastOperand]
		if !jumpsBack {
			continue
		}
		for placeholder, first := range firstMention {
			if first < loopStart && lastLive[placeholder] > loopStart {
				lastLive[placeholder] = i
			}
		}
	}
	return lastLive
}
