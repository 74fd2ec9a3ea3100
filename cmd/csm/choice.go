package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// A choice is a flag that takes one of a few words.
type choice[T ~string] struct {
	target *T
	words  []string
}

// choose adds such a flag to flags, which belong to command. The target's value is the default.
func choose[T ~string](command *cobra.Command, flags *pflag.FlagSet, target *T, name, usage, words string) {
	c := choice[T]{target, strings.Split(words, "|")}
	flags.Var(c, name, usage+": "+strings.Join(c.words, ", "))
	// This fails only for a flag that is missing or registered twice.
	_ = command.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(c.words, cobra.ShellCompDirectiveNoFileComp))
}

func (c choice[T]) String() string { return string(*c.target) }

func (c choice[T]) Type() string { return "word" }

func (c choice[T]) Set(word string) error {
	if !slices.Contains(c.words, word) {
		return fmt.Errorf("choose one of %s", strings.Join(c.words, ", "))
	}
	*c.target = T(word)
	return nil
}
