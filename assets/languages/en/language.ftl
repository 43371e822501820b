# The language's name in itself, for the menu.
language-name = English
decimal-mark = .
