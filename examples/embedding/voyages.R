# Asks R's redland package for a property path and a RIF function.   Rscript voyages.R DATA-FILE
library(redland)

world <- new("World")
model <- new("Model", world, new("Storage", world, "indexed", name = "voyages", options = ""), options = "")
parser <- new("Parser", world, name = "turtle", mimeType = "text/turtle")
invisible(parseFileIntoModel(parser, world, commandArgs(trailingOnly = TRUE)[1], model))

query <- new("Query", world, "
  PREFIX : <http://example.org/>
  PREFIX func: <http://www.w3.org/2007/rif-builtin-function#>
  SELECT ?name (func:days-from-duration(?returned - ?left) AS ?days)
  { [] :name ?name ; :homePort/:in+ :england ; :left ?left ; :returned ?returned } ORDER BY ?days")
print(read.csv(text = getResults(query, model, "csv")))
