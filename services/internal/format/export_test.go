package format

var ReadUpTo = readUpTo
