// Package vroom reads problems in the JSON of VROOM, and writes and checks answers in it.
//
// A [File] keeps the tasks and vehicles in VROOM's terms, and restates them as a model.Scenario.
// Where the two differ, the scenario is the stricter, so that every plan for it is feasible for
// VROOM. An answer takes only the sequences from a plan: its times, loads and costs are worked out
// anew by VROOM's rules. docs/vroom.md lists what is exact, what is stricter and what is refused.
package vroom
