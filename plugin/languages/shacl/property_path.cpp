#include "plugin/languages/shacl/property_path.h"

#include <algorithm>
#include <array>
#include <ranges>

#include "datatypes/limits/current_query.h"
#include "datatypes/vocabulary.h"
#include "ldscript/syntax/source_text.h"

namespace rasqal_ext::languages::shacl {
namespace {

using syntax::Path;
using Step = Path::Step;

struct PathForm {
  Step step;
  std::string_view property;
  const char* symbol;
};

constexpr std::array<PathForm, 6> forms{{
    {Step::Sequence, "", "/"},
    {Step::Alternative, "alternativePath", "|"},
    {Step::Inverse, "inversePath", "^"},
    {Step::ZeroOrMore, "zeroOrMorePath", "*"},
    {Step::OneOrMore, "oneOrMorePath", "+"},
    {Step::ZeroOrOne, "zeroOrOnePath", "?"},
}};

const PathForm& form_of(const Path& path) { return *std::ranges::find(forms, path.step, &PathForm::step); }

/// Blank nodes may be shared, so a few triples can stand for a path of any size.
constexpr std::size_t most_steps = 100'000;

class PathReader {
 public:
  PathReader(ShapesGraph& graph, TermId shape) : graph_(graph), shape_(shape) {}

  Path read(TermId node) {
    const syntax::NestingLevel level(depth_);
    current_budget().check_stack();
    if (++steps_ > most_steps)
      graph_.refuse(shape_, "its sh:path has more than " + std::to_string(most_steps) + " steps");
    const Value term = graph_.terms()[node];
    if (term.is(Kind::Iri)) return {Step::Link, term};
    if (!enclosing_.insert(node).second) graph_.refuse(shape_, "its sh:path contains itself");
    Path path = read_blank(node);
    enclosing_.erase(node);
    return path;
  }

 private:
  Path read_blank(TermId node) {
    if (!graph_.objects(node, graph_.iri(ns::rdf("first"))).empty())
      return read_list(Step::Sequence, "path", node);
    const std::vector<Triple> said = triples_of(*graph_.graph(), {node, no_term, no_term});
    for (const PathForm& form : forms | std::views::drop(1)) {
      if (said.size() != 1 || said[0][1] != graph_.sh(form.property)) continue;
      if (form.step == Step::Alternative) return read_list(form.step, form.property, said[0][2]);
      Path path{form.step};
      path.parts.push_back(read(said[0][2]));
      return path;
    }
    graph_.refuse(shape_,
                  "in its sh:path, " + graph_.describe(node) +
                      " is neither an IRI, a list, nor a blank node with only one of sh:alternativePath, "
                      "sh:inversePath, sh:zeroOrMorePath, sh:oneOrMorePath and sh:zeroOrOnePath");
  }

  Path read_list(Step step, std::string_view property, TermId list) {
    Path path{step};
    for (const TermId member : graph_.members(shape_, property, list, expected::resource))
      path.parts.push_back(read(member));
    if (path.parts.size() < 2) graph_.refuse(shape_, "a list in its sh:path needs at least two members");
    return path;
  }

  ShapesGraph& graph_;
  TermId shape_;
  absl::flat_hash_set<TermId> enclosing_;
  std::size_t depth_ = 0;
  std::size_t steps_ = 0;
};

Value write_list(const std::vector<Path>& parts, const TripleWriter& writer) {
  Value list = Value::iri(ns::rdf("nil"));
  for (const Path& part : std::views::reverse(parts)) {
    const Value cell = writer.new_blank();
    writer.add(cell, Value::iri(ns::rdf("first")), write_path(part, writer));
    writer.add(cell, Value::iri(ns::rdf("rest")), list);
    list = cell;
  }
  return list;
}

}  // namespace

Path read_path(ShapesGraph& graph, TermId shape, TermId path) { return PathReader(graph, shape).read(path); }

std::string path_text(const Path& path, absl::FunctionRef<std::string(const Value&)> spell) {
  if (path.step == Step::Link) return spell(path.iri);
  const char* symbol = form_of(path).symbol;
  std::string text;
  for (const Path& part : path.parts) {
    const bool is_bare = part.step == Step::Link || (part.parts.size() == 1 && path.parts.size() > 1);
    text.append(text.empty() ? "" : symbol).append(is_bare ? "" : "(");
    text.append(path_text(part, spell)).append(is_bare ? "" : ")");
  }
  if (path.parts.size() > 1) return text;
  return path.step == Step::Inverse ? symbol + text : text + symbol;
}

Value write_path(const Path& path, const TripleWriter& writer) {
  if (path.step == Step::Link) return path.iri;
  Value inner = path.parts.size() > 1 ? write_list(path.parts, writer) : write_path(path.parts[0], writer);
  if (path.step == Step::Sequence) return inner;
  Value node = writer.new_blank();
  writer.add(node, Value::iri(ns::sh(form_of(path).property)), inner);
  return node;
}

}  // namespace rasqal_ext::languages::shacl
