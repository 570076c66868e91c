"""What a study is made of, and where the built-in ones are found."""
