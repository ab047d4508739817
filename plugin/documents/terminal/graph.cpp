#include "plugin/documents/terminal/graph.h"

#include <algorithm>
#include <utility>

#include "plugin/documents/rdf_writer.h"
#include "plugin/documents/terminal/short_terms.h"

namespace rasqal_ext::documents {
namespace {

constexpr std::size_t most_laid_out = 10'000;
constexpr std::size_t lines_at_a_time = 200;

}  // namespace

TerminalGraph::TerminalGraph(redland::PrivateWorld& private_world, Prefixes prefixes, TextSink sink)
    : private_world_(private_world), options_{"trig", std::move(prefixes), std::move(sink)} {}

void TerminalGraph::write(Statement statement) {
  held_.push_back(std::move(statement));
  if (held_.size() > (prefixes_of_lines_ ? lines_at_a_time : most_laid_out)) show_held_lines();
}

void TerminalGraph::finish() {
  if (prefixes_of_lines_) return show_held_lines();
  if (held_.empty()) return options_.sink("# no statements\n");
  RdfWriter writer(private_world_, options_);
  for (const auto& [subject, predicate, object, graph] : held_)
    writer.write(subject, predicate, object, graph);
  writer.finish();
}

void TerminalGraph::show_held_lines() {
  if (!prefixes_of_lines_) prefixes_of_lines_.emplace(options_.prefixes, [](auto, auto) { return true; });
  PrefixTable& prefixes = *prefixes_of_lines_;
  const Prefixes declared = prefixes.used();
  std::string lines;
  for (const auto& [subject, predicate, object, graph] : std::exchange(held_, {})) {
    if (graph.is_bound()) lines.append(short_term(graph, prefixes)).append(" { ");
    for (const Value* term : {&subject, &predicate, &object})
      lines.append(short_term(*term, prefixes)) += ' ';
    lines += graph.is_bound() ? ". }\n" : ".\n";
  }
  std::string head;
  for (const auto& prefix : prefixes.used()) {
    if (std::ranges::count(declared, prefix) == 0)
      head.append("@prefix ").append(prefix.first).append(": <").append(prefix.second).append("> .\n");
  }
  options_.sink(head + lines);
}

}  // namespace rasqal_ext::documents
