package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// A choice is a flag that takes one of a few words. It is a [pflag.Value].
type choice[T ~string] struct {
	target *T
	words  []string
}

// choose adds a choice to flags, which belong to command. The help and the
// shell's completion list the words. The target's value is the default.
func choose[T ~string](command *cobra.Command, flags *pflag.FlagSet, target *T, name, usage string, words ...string) {
	flags.Var(choice[T]{target: target, words: words}, name, usage+": "+strings.Join(words, ", "))
	complete := cobra.FixedCompletions(words, cobra.ShellCompDirectiveNoFileComp)
	// This fails only for a flag that is missing or registered twice, and Var has just ruled out both.
	_ = command.RegisterFlagCompletionFunc(name, complete)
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

// A choiceList is a flag that takes one or more of a few words, with commas between them.
type choiceList[T ~string] struct {
	choice[T]
}

// chooseList is choose for a choiceList.
func chooseList[T ~string](command *cobra.Command, target *T, name, usage string, words ...string) {
	flags := command.Flags()
	choose(command, flags, target, name, usage, words...)
	flags.Lookup(name).Value = choiceList[T]{choice[T]{target: target, words: words}}
}

func (c choiceList[T]) Type() string { return "words" }

func (c choiceList[T]) Set(text string) error {
	words := strings.Split(text, ",")
	for k := range words {
		words[k] = strings.TrimSpace(words[k])
		if err := c.choice.Set(words[k]); err != nil {
			return err
		}
	}
	*c.target = T(strings.Join(words, ","))
	return nil
}
