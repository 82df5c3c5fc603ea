package bc_test

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// The files that plan and compute exact results. Estimates have statistical tests of their own.
var (
	planningFiles = regexp.MustCompile(`^internal/(plan|measure|block|twin|metric|engine|cch|order|paths)/`)
	otherFiles    = regexp.MustCompile(`_test|measure/estimate/`)
)

// beyondReach lists, by file and a part of their condition, the thresholds that the differential test's
// graphs are too small or too tidy to cross. Each has the test that does, or the reason why none can.
var beyondReach = []struct{ file, condition, instead string }{
	{"metric/nearties.go", "rounding", "TestRoundingThatDecidesTiesIsReported"},
	{"metric/nearties.go", "found < manyNearTies", "TestRoundingThatDecidesTiesIsReported"},
	{"metric/raise.go", "raisedEdges > c.M()",
		"TestAWideToleranceOverAFewShortLengths, TestAWideToleranceOverManyShortLengths"},
	{"paths/labels.go", "unit > margin", "TestATieAcrossTheBorderOfTwoTiers"},
	{"paths/nearby.go", "mostRoutes", "TestSourcesWithTooManyRoutesOrPathsNearbyAreLeftToDijkstra"},
	{"cch/discount.go", "", "TestEvenlyGrowingCountsAreDiscounted, TestRedoneTasksAreCountedOverShards"},
	{"order/order.go", "narrowest", "TestNarrowGraphsMakeShallowTrees"},
	{"order/order.go", "smallestGraph", "TestMergedLanesOnAnyThreadsShardsAndMemory"},
	{"order/dissect.go", "", "TestMeshesAreDissectedAlikeOnAnyThreads; any order gives the same scores"},
	{"order/separator.go", "", "TestMeshesAreDissectedAlikeOnAnyThreads"},
	{"order/degree.go", "e.isExpander", "TestOnlyGrowingFillIsForecastToExplode"},
	{"order/order.go", "expanderWidth", "TestOnlyGrowingFillIsForecastToExplode"},
	{"metric/slow.go", "exponent", "TestNoRoundingIsAdvisedAtTheEndsOfFloat64"},
	{"bitbfs/worker.go", "wordsPerSortedCandidate", "TestADeepGraphIsSearchedByItsFrontiers"},
	{"lanes/dominators.go", "leastSourcesForDominators", "TestAWebOfSitesOnAnyThreadsAndShards"},
	{"lanes/radius_labels.go", "itemsPerCall", "TestATownWithinARadius"},
	{"lanes/source_order.go", "SearchLanes", "TestSmallWorldsFollowTheOracle; any order gives the same scores"},
	{"sweep/cell.go", "cellShrink", "TestMergedLanesOnAnyThreadsShardsAndMemory"},
	{"sweep/cost.go", "leastMergingGain", "TestMergedLanesOnAnyThreadsShardsAndMemory"},
	{"efficiency/bundle.go", "mostMembers", "TestANeighbourhoodThatIsWorthAllThreads"},
	{"efficiency/bundle.go", "fullBundle", "TestManySlicesOnAnyThreads"},
	{"group/greedy.go", "", "TestProminentGroupTakesTheBestStepAndOfEqualsTheLast, TestBadGroups"},
	{"nearest/nearest.go", "mostListBytesUnderCutoff", "it takes a gibibyte of labels, and either method is right"},
	{"nearest/nearest.go", "MaxFloat64", "TestBadCallsForTheNearestTargets"},
	{"histogram/counts.go", "mostBins", "TestTooManyBinsAreRefused"},
	{"histogram/histogram.go", "endOf", "TestBadWidthsAreRefused"},
	{"matrix/depths.go", "b.planesInUse", "TestDepthsOfSeveralBytes"},
	{"matrix/selection.go", "largest", "TestADistanceTooLargeForItsTypeIsAnError"},
	{"matrix/overflow.go", "Horizon", "TestADistanceTooLargeForItsTypeIsAnError"},
	{"routes/sink.go", "MaxFloat64", "TestBadInputNamesItsRowOrEdge"},
	{"routes/table.go", "SizeLimit", "a table of so many rows would take 8 GiB"},
	{"plan/along.go", "LargestValue", "TestBadInputNamesItsRowOrEdge"},
	{"matrix/along.go", "largest", "TestBadInputNamesItsRowOrEdge"},
	{"matrix/dense.go", "SizeLimit", "TestWhatDoesNotApplyIsRefused"},
	{"extremes/single.go", "fromSource.order", "TestExtremesFollowTheDefinition"},
	{"metric/raise.go", "mostZerosOnARoute", "TestZerosDoNotMoveTheCutoff"},
	{"vitality/pairs.go", "manySources", "TestLargeBundles"},
	{"plan/budget.go", "SizeLimit", "TestBadInputNamesItsCause"},
	{"plan/recipe.go", "", "TestShardsAddUpOnOtherMachines"},
	{"cch/tree.go", "tooMany", "TestATreeIsGivenUpOnceItHasTooManyLinks"},
	{"sweep/sweep.go", "MaxLinks", "TestSweepRefusesFillThatDoesNotFit"},
	{"sweep/sweep.go", "MaxFrames", "a tree of a million levels would take days"},
	{"sweep/cell.go", "sweepPerMerge", "TestMergedLanesOnAnyThreadsShardsAndMemory"},
	{"sweep/merger.go", "mostPaths", "TestLanesWithTooManyPathsStayUnmerged"},
	{"vitality/cutoff.go", "surelyWithin", "TestEveryClosureOfSmallGraphs"},
	{"totals/zones.go", "verticesPerFewZone", "TestTotalsThroughTreesAndBlocksWithZones, TestDistancesNeverPassZones"},
	{"totals/totals.go", "fewBatches", "TestTotalsThroughPendingTrees"},
	{"nearest/search.go", "distance <= s.horizon", "TestRandomGraphs in package nearest"},
	{"extremes/extremes.go", "totals.Reached", "TestExtremesWithZones"},
	{"metric/magnify.go", "mostOfUnit",
		"TestTinyLengthsAmongMultiplesOfAUnitNeedNoScreen, TestTinyLengthsThatCannotBeMagnifiedAreScreened"},
	{"metric/fit.go", "outweighs * below.farthest", "TestOddLengthsRankTheirRoutes"},
	{"metric/raise.go", "!isWide", "TestAWideToleranceOverAFewShortLengths"},
	{"metric/bounds.go", "componentSize", "TestARingWhoseLengthOverflows"},
	{"paths/tiered.go", "swallows", "TestAWideToleranceSwallowsNoEdgeInTiers"},
}

// isBeyondReach reports whether beyondReach excuses a condition in a file.
func isBeyondReach(file, condition string) bool {
	for _, excuse := range beyondReach {
		if strings.HasSuffix(file, excuse.file) && strings.Contains(condition, excuse.condition) {
			return true
		}
	}
	return false
}

// TestThresholdsWereCrossed reads a coverage profile of the differential test, named by DIFFERENTIAL_COVERAGE. A
// threshold is an if that compares with a named constant or a number of 8 or more. Each must have gone both ways.
func TestThresholdsWereCrossed(t *testing.T) {
	profile := os.Getenv("DIFFERENTIAL_COVERAGE")
	if profile == "" {
		t.Skip("make fuzz runs this")
	}
	blocks := readProfile(t, profile)
	positions := token.NewFileSet()
	files := map[string]*ast.File{}
	constants := map[string]bool{}
	for name := range blocks {
		file, err := parser.ParseFile(positions, filepath.FromSlash(name), nil, 0)
		require.NoError(t, err)
		files[name] = file
		noteConstants(file, constants)
	}

	thresholds := 0
	for name, file := range files {
		if !planningFiles.MatchString(name) || otherFiles.MatchString(name) {
			continue
		}
		for _, found := range thresholdsIn(file, constants) {
			thresholds++
			tested := timesRun(blocks[name], positions.Position(found.branch.Pos()))
			held := timesRun(blocks[name], positions.Position(found.branch.Body.List[0].Pos()))
			wentOneWay := held == 0 || held == tested
			if wentOneWay && !isBeyondReach(name, found.condition) {
				t.Errorf("%s: %s held %d times of %d", name, found.condition, held, tested)
			}
		}
	}
	t.Log(thresholds, "thresholds")
	require.NotZero(t, thresholds)
}

// A threshold is an if that compares with a constant, either itself or by a variable that names such a comparison.
type threshold struct {
	branch    *ast.IfStmt
	condition string // the text of the if's condition, followed by the comparisons that its variables name
}

// thresholdsIn lists the thresholds of a file.
func thresholdsIn(file *ast.File, constants map[string]bool) (thresholds []threshold) {
	for _, declaration := range file.Decls {
		named := namedComparisons(declaration, constants)
		for node := range ast.Preorder(declaration) {
			branch, isIf := node.(*ast.IfStmt)
			if !isIf {
				continue
			}
			parts := []string{types.ExprString(branch.Cond)}
			for operand := range ast.Preorder(branch.Cond) {
				if variable, ok := operand.(*ast.Ident); ok && named[variable.Name] != "" {
					parts = append(parts, named[variable.Name])
				}
			}
			if len(parts) > 1 || comparesWithConstant(branch.Cond, constants) {
				thresholds = append(thresholds, threshold{branch, strings.Join(parts, "; ")})
			}
		}
	}
	return thresholds
}

// namedComparisons finds a function's assignments of the form "isSmall := size < limit", where limit is a constant.
// It returns the text of each comparison by the name of its variable.
func namedComparisons(function ast.Decl, constants map[string]bool) map[string]string {
	named := map[string]string{}
	for node := range ast.Preorder(function) {
		assignment, ok := node.(*ast.AssignStmt)
		if !ok {
			continue
		}
		variable, isVariable := assignment.Lhs[0].(*ast.Ident)
		value, isBinary := assignment.Rhs[0].(*ast.BinaryExpr)
		if isVariable && isBinary && comparesWithConstant(value, constants) {
			named[variable.Name] = types.ExprString(value)
		}
	}
	return named
}

// A coveredBlock is a run of statements in a coverage profile, with the number of times that it ran.
type coveredBlock struct {
	start, end token.Position
	count      int
}

// readProfile returns the blocks of a coverage profile by file. The files' names are relative to this folder.
func readProfile(t *testing.T, profile string) map[string][]coveredBlock {
	text, err := os.ReadFile(profile)
	require.NoError(t, err)
	lines := strings.Split(strings.TrimSpace(string(text)), "\n")
	// In other modes threads lose counts, and an if that always held would seem to have gone both ways.
	require.Equal(t, "mode: atomic", lines[0])

	blocks := map[string][]coveredBlock{}
	for _, line := range lines[1:] {
		var (
			block      coveredBlock
			statements int
		)
		name, numbers, _ := strings.Cut(strings.TrimPrefix(line, "adaptivebc/bc/"), ":")
		_, err := fmt.Sscanf(numbers, "%d.%d,%d.%d %d %d",
			&block.start.Line, &block.start.Column, &block.end.Line, &block.end.Column, &statements, &block.count)
		require.NoError(t, err)
		blocks[name] = append(blocks[name], block)
	}
	return blocks
}

// timesRun returns how often the statement at a position ran, given the blocks of its file.
func timesRun(blocks []coveredBlock, at token.Position) (count int) {
	for _, block := range blocks {
		if !isBefore(at, block.start) && isBefore(at, block.end) {
			count = block.count
		}
	}
	return count
}

func isBefore(a, b token.Position) bool {
	if a.Line != b.Line {
		return a.Line < b.Line
	}
	return a.Column < b.Column
}

// noteConstants adds the names of the constants that a file declares to a set.
func noteConstants(file *ast.File, constants map[string]bool) {
	for node := range ast.Preorder(file) {
		if declaration, ok := node.(*ast.GenDecl); ok && declaration.Tok == token.CONST {
			for _, spec := range declaration.Specs {
				for _, name := range spec.(*ast.ValueSpec).Names {
					constants[name.Name] = true
				}
			}
		}
	}
}

// comparesWithConstant reports whether a condition has a comparison by <, <=, > or >= that mentions a constant.
func comparesWithConstant(condition ast.Expr, constants map[string]bool) bool {
	orderings := []token.Token{token.LSS, token.LEQ, token.GTR, token.GEQ}
	for node := range ast.Preorder(condition) {
		comparison, isBinary := node.(*ast.BinaryExpr)
		if isBinary && slices.Contains(orderings, comparison.Op) && mentionsConstant(comparison, constants) {
			return true
		}
	}
	return false
}

// mentionsConstant reports whether an expression has one of the named constants, or a number of 8 or more.
func mentionsConstant(expression ast.Expr, constants map[string]bool) bool {
	const leastThreshold = 8
	for node := range ast.Preorder(expression) {
		switch operand := node.(type) {
		case *ast.Ident:
			if constants[operand.Name] {
				return true
			}
		case *ast.BasicLit:
			if number, _ := strconv.ParseFloat(operand.Value, 64); number >= leastThreshold {
				return true
			}
		}
	}
	return false
}
