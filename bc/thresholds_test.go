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
	{"metric/nearties.go", "found < many", "TestRoundingThatDecidesTiesIsReported"},
	{"metric/lift.go", "oneMagnitude", "TestAWideToleranceOverAFewShortLengths"},
	{"metric/lift.go", "lifted > c.M()", "TestAWideToleranceOverAFewShortLengths, TestAWideToleranceOverManyShortLengths"},
	{"paths/tiers.go", "unit > margin", "TestATieAcrossTheBorderOfTwoTiers"},
	{"paths/nearby.go", "mostRoutes", "TestSourcesWithTooManyRoutesOrPathsNearbyAreLeftToDijkstra"},
	{"order/order.go", "narrowest", "TestNarrowGraphsMakeShallowTrees"},
	{"order/order.go", "smallestGraph", "TestMergedLanesOnAnyThreadsShardsAndMemory"},
	{"order/dissect.go", "", "TestMeshesAreDissectedAlikeOnAnyThreads; any order gives the same scores"},
	{"order/separator.go", "", "TestMeshesAreDissectedAlikeOnAnyThreads"},
	{"order/degree.go", "e.expands", "TestOnlyGrowingFillIsForecastToExplode"},
	{"order/order.go", "g.N() / 4", "TestOnlyGrowingFillIsForecastToExplode"},
	{"metric/slow.go", "exponent", "TestNoRoundingIsAdvisedAtTheEndsOfFloat64"},
	{"engine/workload.go", "w.Reach()", "TestVisitsAreEstimatedWhereSamplesCouldMislead"},
	{"lanes/dominance.go", "4096", "TestAWebOfSitesOnAnyThreadsAndShards"},
	{"lanes/tight.go", "StepPadding", "TestATraceGrowsAtItsFrontUpToItsLimit"},
	{"sweep/cell.go", "shrink", "TestMergedLanesOnAnyThreadsShardsAndMemory"},
	{"efficiency/bundle.go", "mostMembers", "TestANeighbourhoodThatIsWorthAllThreads"},
	{"efficiency/bundle.go", "fullBundle", "TestManySlicesOnAnyThreads"},
	{"group/greedy.go", "", "TestProminentGroupTakesTheBestStepAndOfEqualsTheLast, TestBadGroups"},
	{"matrix/depths.go", "d.used", "TestDepthsOfSeveralBytes"},
	{"matrix/selection.go", "largest", "TestADistanceTooLargeForItsTypeIsAnError"},
	{"matrix/overflow.go", "Horizon", "TestADistanceTooLargeForItsTypeIsAnError"},
	{"matrix/dense.go", "SizeLimit", "TestWhatDoesNotApplyIsRefused"},
	{"extremes/single.go", "fromSource.order", "TestExtremesFollowTheDefinition"},
	{"metric/screen.go", "s.sure", "TestOneRuleForCutoffsInAllMeasures"},
	{"plan/budget.go", "SizeLimit", "TestBadInputNamesItsCause"},
	{"plan/recipe.go", "", "TestShardsAddUpOnOtherMachines"},
	{"cch/tree.go", "tooMany", "TestATreeIsGivenUpOnceItHasTooManyLinks"},
	{"sweep/sweep.go", "MaxLinks", "TestSweepRefusesFillThatDoesNotFit"},
	{"sweep/sweep.go", "MaxFrames", "a tree of a million levels would take days"},
}

func isBeyondReach(file, condition string) bool {
	for _, threshold := range beyondReach {
		if strings.HasSuffix(file, threshold.file) && strings.Contains(condition, threshold.condition) {
			return true
		}
	}
	return false
}

// TestThresholdsWereCrossed reads a profile of the differential test, named by DIFFERENTIAL_COVERAGE. A
// threshold is an if that compares with a named constant or a number of 8 or more. Each must have gone both ways.
func TestThresholdsWereCrossed(t *testing.T) {
	profile := os.Getenv("DIFFERENTIAL_COVERAGE")
	if profile == "" {
		t.Skip("make fuzz runs this")
	}
	blocks, positions := readProfile(t, profile), token.NewFileSet()
	files, constants := map[string]*ast.File{}, map[string]bool{}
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
		for node := range ast.Preorder(file) {
			if branch, ok := node.(*ast.IfStmt); ok && comparesWithConstant(branch.Cond, constants) {
				thresholds++
				met, taken := countAt(blocks[name], positions.Position(branch.Pos())), countAt(blocks[name], positions.Position(branch.Body.List[0].Pos()))
				if condition := types.ExprString(branch.Cond); (taken == 0 || taken == met) && !isBeyondReach(name, condition) {
					t.Errorf("%s: %s held %d times of %d", name, condition, taken, met)
				}
			}
		}
	}
	t.Log(thresholds, "thresholds")
	require.NotZero(t, thresholds)
}

type coveredBlock struct{ line, column, endLine, endColumn, count int }

func readProfile(t *testing.T, profile string) map[string][]coveredBlock {
	text, err := os.ReadFile(profile)
	require.NoError(t, err)
	blocks, lines := map[string][]coveredBlock{}, strings.Split(strings.TrimSpace(string(text)), "\n")
	// In other modes threads lose counts, and an if that always held would seem to have gone both ways.
	require.Equal(t, "mode: atomic", lines[0])
	for _, line := range lines[1:] {
		var b coveredBlock
		name, numbers, _ := strings.Cut(strings.TrimPrefix(line, "adaptivebc/bc/"), ":")
		_, err := fmt.Sscanf(numbers, "%d.%d,%d.%d %d %d", &b.line, &b.column, &b.endLine, &b.endColumn, new(int), &b.count)
		require.NoError(t, err)
		blocks[name] = append(blocks[name], b)
	}
	return blocks
}

func countAt(blocks []coveredBlock, at token.Position) (count int) {
	for _, b := range blocks {
		if (b.line < at.Line || b.line == at.Line && b.column <= at.Column) &&
			(at.Line < b.endLine || at.Line == b.endLine && at.Column < b.endColumn) {
			count = b.count
		}
	}
	return count
}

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

func comparesWithConstant(condition ast.Expr, constants map[string]bool) bool {
	for node := range ast.Preorder(condition) {
		comparison, ok := node.(*ast.BinaryExpr)
		if !ok || !strings.ContainsAny(comparison.Op.String(), "<>") || comparison.Op.Precedence() != token.LSS.Precedence() {
			continue
		}
		for operand := range ast.Preorder(comparison) {
			if name, ok := operand.(*ast.Ident); ok && constants[name.Name] {
				return true
			}
			if literal, ok := operand.(*ast.BasicLit); ok {
				if number, _ := strconv.ParseFloat(literal.Value, 64); number >= 8 {
					return true
				}
			}
		}
	}
	return false
}
