#include "plugin/documents/jsonld/writer.h"

#include <algorithm>
#include <set>
#include <utility>

#include "datatypes/limits/current_query.h"
#include "datatypes/string_types.h"
#include "datatypes/vocabulary.h"
#include "plugin/documents/graph_layout.h"
#include "plugin/documents/prefix_table.h"

namespace rasqal_ext::documents::jsonld {
namespace {

using Form = GraphLayout::Form;
using Run = GraphLayout::Run;

std::string_view scheme_of(std::string_view iri) { return iri.substr(0, iri.find(':')); }

/// Whether JSON's own form is read as this very literal, also by a reader that has only doubles.
bool is_native(const Value& literal) {
  constexpr std::size_t most_exact_digits = 15;
  const std::string_view datatype = written_datatype(literal);
  if (datatype != ns::xsd("integer") && datatype != ns::xsd("boolean")) return false;
  const Value value = Value::literal(literal.text(), datatype);
  return !value.is(Kind::Opaque) && literal.text().size() <= most_exact_digits &&
         value.canonical().lexical() == literal.text();
}

/// Indented JSON, made as text so that no tree of it is held.
class JsonText {
 public:
  explicit JsonText(std::size_t depth) : depth_(depth) {}

  void open(char bracket) {
    start_value();
    text += bracket;
    ++depth_;
    is_first_ = true;
  }
  void close(char bracket) {
    --depth_;
    if (!std::exchange(is_first_, false)) new_line();
    text += bracket;
  }
  void key(std::string_view name) {
    string(name);
    text += ": ";
    is_after_key_ = true;
  }
  void string(std::string_view value) {
    start_value();
    append_quoted(text, value);
  }
  void bare(std::string_view value) {
    start_value();
    text += value;
  }
  /// On one line.
  void small_object(std::initializer_list<std::pair<std::string_view, std::string_view>> entries) {
    bare("{");
    for (const auto& entry : entries) {
      text.append(&entry == entries.begin() ? "\"" : ", \"").append(entry.first).append("\": ");
      append_quoted(text, entry.second);
    }
    text += '}';
  }

  std::string text;

 private:
  void start_value() {
    if (std::exchange(is_after_key_, false) || depth_ == 0) return;
    if (!std::exchange(is_first_, false)) text += ',';
    new_line();
  }
  void new_line() { text.append("\n").append(2 * depth_, ' '); }

  std::size_t depth_;
  bool is_first_ = true;
  bool is_after_key_ = false;
};

class Writer final : public SyntaxWriter {
 public:
  explicit Writer(const WriteOptions& options) : options_(options) {}

  const char* write(const Statement& statement) override {
    const auto& [subject, predicate, object, graph] = statement;
    if (object.is(Kind::LangString) && !is_language_tag(object.language()))
      return "a language tag is ill-formed";
    for (const Value* term : {&subject, &predicate, &object, &graph}) {
      if (!term->is(Kind::Iri) && !term->is(Kind::Opaque)) continue;
      const std::string_view iri = term->is(Kind::Iri) ? term->text() : term->datatype_iri();
      if (!is_well_formed_iri(iri)) return "an IRI is ill-formed";
      if (!schemes_.contains(scheme_of(iri))) schemes_.emplace(scheme_of(iri));
    }
    layout_.add(statement);
    return nullptr;
  }

  void finish() override {
    layout_.arrange();
    // With a prefix `urn`, the IRI `urn:x` would be read as another.
    prefixes_.emplace(options_.prefixes, [&](std::string_view name, std::string_view iri) {
      return !name.empty() && !schemes_.contains(name) &&
             std::string_view(":/?#[]@").find(iri.back()) != std::string_view::npos;
    });
    body_.key("@graph");
    body_.open('[');
    for (const Run graph : GraphLayout::by_graph(layout_.all())) append_graph(graph);
    body_.close(']');
    body_.close('}');

    JsonText head(0);
    head.open('{');
    head.key("@context");
    head.open('{');
    for (const auto& [name, iri] : prefixes_->used()) {
      head.key(name);
      head.string(iri);
    }
    head.close('}');
    options_.sink(head.text += ',');
    options_.sink(body_.text += '\n');
  }

 private:
  void append_graph(Run statements) {
    const TermId name = statements.front().context;
    if (name != no_context) {
      body_.open('{');
      append_id(name);
      body_.key("@graph");
      body_.open('[');
    }
    for (const Run about : GraphLayout::by_subject(statements)) {
      const TermId subject = about.front().triple[0];
      if (layout_.stands_alone(subject))
        append_node(layout_.form_of(subject) == Form::Anonymous ? no_term : subject, about);
    }
    if (name == no_context) return;
    body_.close(']');
    body_.close('}');
  }

  void append_id(TermId resource) {
    body_.key("@id");
    body_.string(identifier(layout_[resource]));
  }

  void append_node(TermId id, Run about) {
    body_.open('{');
    if (id != no_term) append_id(id);
    for (const Run objects : GraphLayout::by_predicate(about)) {
      const TermId predicate = objects.front().triple[1];
      const bool are_types =
          layout_.is_type(predicate) && std::ranges::all_of(objects, [&](const Quad& quad) {
            return layout_[quad.triple[2]].is(Kind::Iri);
          });
      body_.key(are_types ? "@type" : identifier(layout_[predicate]));
      if (objects.size() > 1) body_.open('[');
      for (const Quad& quad : objects)
        are_types ? body_.string(identifier(layout_[quad.triple[2]])) : append_object(quad.triple[2]);
      if (objects.size() > 1) body_.close(']');
    }
    body_.close('}');
  }

  void append_object(TermId object) {
    current_budget().tick(4);
    if (layout_.form_of(object) == Form::Nested) return append_node(no_term, layout_.about(object));
    if (layout_.form_of(object) != Form::List) return append_term(layout_[object]);
    body_.open('{');
    body_.key("@list");
    body_.open('[');
    for (const TermId item : layout_.items_of(object)) append_object(item);
    body_.close(']');
    body_.close('}');
  }

  void append_term(const Value& term) {
    if (term.is_resource()) return body_.small_object({{"@id", identifier(term)}});
    if (term.is(Kind::String)) return body_.string(term.text());
    if (term.is(Kind::LangString))
      return body_.small_object({{"@value", term.text()}, {"@language", term.language()}});
    if (is_native(term)) return body_.bare(term.text());
    body_.small_object({{"@value", term.text()}, {"@type", shortened(term.datatype_iri())}});
  }

  std::string identifier(const Value& resource) {
    return resource.is(Kind::Blank) ? to_turtle(resource) : shortened(resource.text());
  }
  std::string shortened(std::string_view iri) { return prefixes_->shorten(iri).value_or(std::string(iri)); }

  const WriteOptions& options_;
  GraphLayout layout_;
  std::set<std::string, std::less<>> schemes_;
  std::optional<PrefixTable> prefixes_;
  /// It waits until it is known which prefixes go before it.
  JsonText body_{1};
};

}  // namespace

std::unique_ptr<SyntaxWriter> new_writer(const WriteOptions& options) {
  return std::make_unique<Writer>(options);
}

}  // namespace rasqal_ext::documents::jsonld
