package graph

var (
	KindsOf   = kindsOf
	Preloaded = preloaded
)
