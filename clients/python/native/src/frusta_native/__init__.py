"""The library behind `frusta.Scene`. Import `frusta` to use it."""
