// Package model is Waybill's vocabulary: units, the things that users describe (settings, depots,
// vehicles, orders, travel), the [Problem] that they pose at one instant, and the [Plan] that
// answers it.
//
// Times, distances, loads and money are bounded integers of distinct types. Their JSON forms are
// plain decimals in the unit that the field's name gives, converted here and nowhere else.
//
// Values are treated as immutable once built, so that a Problem can be searched in the background
// while events change the world that it was taken from.
package model
