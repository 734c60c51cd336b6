package webhook

// Prune is what Run does once an hour.
var Prune = (*Service).prune
