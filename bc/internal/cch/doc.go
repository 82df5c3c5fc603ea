// Package cch builds a customizable contraction hierarchy that can also count shortest paths. It follows Dibbelt,
// Strasser and Wagner, "Customizable Contraction Hierarchies" (2016).
//
// Each layer is a type that holds the layer before it, and can be kept while later layers are made again:
//
//   - A Tree and its Shortcuts depend only on the order of elimination, and on which edges are open.
//   - A Metric adds the lengths, by basic and then perfect customization.
//   - Counts add the number of shortest paths that each arc stands for, and the factors or values on those paths.
//
// These terms are used throughout:
//
//	rank      The number of a vertex in a postorder of the elimination tree. All slices go by rank, and
//	          "higher" and "lower" compare ranks. The higher neighbours of a vertex are among its ancestors.
//	link      An edge or a shortcut, without a direction. It belongs to its lower end.
//	arc       One direction of a link: upward from the lower end, or downward to it. An arc stands for the
//	          shortest paths between its ends whose inner vertices are all lower than both ends.
//	triangle  Three vertices that are linked to each other: the bottom, the middle and the top, by rank.
//	near leg  The link of a triangle between the bottom and the middle.
//	far leg   The link of a triangle between the bottom and the top.
//
// Passes over the triangles take one middle vertex at a time. Each link from below is then a near leg, and each
// later link of the same bottom vertex is a far leg. The third link, from the middle to the top, must be looked up.
// So a pass first spreads the middle vertex's links over a slice that is indexed by the depth of their higher ends.
package cch
