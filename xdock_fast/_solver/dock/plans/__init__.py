"""It holds what is done to plans without a search: priority rules, cutting, splicing, and dealing to teams."""
