#include "plugin/documents/turtle/writer.h"

#include <algorithm>
#include <utility>

#include "datatypes/limits/current_query.h"
#include "datatypes/vocabulary.h"
#include "plugin/documents/graph_layout.h"
#include "plugin/documents/prefix_table.h"

namespace rasqal_ext::documents::turtle {
namespace {

using Form = GraphLayout::Form;
using Run = GraphLayout::Run;

/// Objects and items move to a new line beyond this column.
constexpr std::size_t line_width = 80;
constexpr std::size_t indentation = 4;
constexpr std::size_t most_laid_out_while_awaited = 10'000;

/// Serd takes the start of `true:a` for a boolean.
bool suits_other_readers(std::string_view prefix, std::string_view /*iri*/) {
  return !prefix.starts_with("true") && !prefix.starts_with("false");
}

class Writer final : public SyntaxWriter {
 public:
  explicit Writer(const WriteOptions& options)
      : sink_(options.sink),
        is_awaited_(options.is_awaited),
        prefixes_(options.prefixes, suits_other_readers) {}

  const char* write(const Statement& statement) override {
    if (is_by_lines_) return append_line(statement), nullptr;
    layout_.add(statement);
    is_by_lines_ = is_awaited_ && layout_.as_added().size() > most_laid_out_while_awaited;
    if (!is_by_lines_) return nullptr;
    for (const auto& [triple, graph] : layout_.as_added())
      append_line({layout_[triple[0]], layout_[triple[1]], layout_[triple[2]], layout_[graph]});
    return nullptr;
  }

  void finish() override {
    if (is_by_lines_) return hand_over();
    layout_.arrange();
    for (const Run graph : GraphLayout::by_graph(layout_.all())) append_graph(graph);
    if (is_awaited_ && body_.empty()) body_ = "# no statements\n";
    hand_over();
  }

 private:
  void hand_over() {
    std::string head;
    const Prefixes earlier = std::exchange(declared_, prefixes_.used());
    for (const auto& prefix : declared_) {
      if (!std::ranges::binary_search(earlier, prefix))
        head.append("@prefix ").append(prefix.first).append(": <").append(prefix.second).append("> .\n");
    }
    if (!head.empty()) sink_(head + "\n");
    sink_(body_);
    body_.clear();
  }

  void append_line(const Statement& statement) {
    const auto& [subject, predicate, object, graph] = statement;
    if (graph.is_bound()) {
      append_term(graph);
      body_ += " { ";
    }
    for (const Value* term : {&subject, &predicate, &object}) {
      append_term(*term);
      body_ += ' ';
    }
    body_ += graph.is_bound() ? ". }\n" : ".\n";
    if (body_.size() >= piece_size) hand_over();
  }

  void append_graph(Run statements) {
    const TermId name = statements.front().context;
    const std::size_t depth = name != no_context ? 1 : 0;
    if (!body_.empty()) body_ += '\n';
    if (name != no_context) {
      append_term(layout_[name]);
      body_ += " {\n";
    }
    for (bool is_first = true; const Run about : GraphLayout::by_subject(statements)) {
      const TermId subject = about.front().triple[0];
      if (!layout_.stands_alone(subject)) continue;
      if (!std::exchange(is_first, false)) body_ += '\n';
      start_line(depth);
      layout_.form_of(subject) == Form::Anonymous ? append("[]") : append_term(layout_[subject]);
      body_ += ' ';
      append_properties(about, depth + 1);
      body_ += " .\n";
    }
    if (name != no_context) body_ += "}\n";
  }

  void append_properties(Run about, std::size_t depth) {
    for (const Run objects : GraphLayout::by_predicate(about)) {
      if (objects.data() != about.data()) {
        body_ += " ;";
        new_line(depth);
      }
      const TermId predicate = objects.front().triple[1];
      layout_.is_type(predicate) ? append("a") : append_term(layout_[predicate]);
      body_ += ' ';
      for (const Quad& quad : objects) {
        if (&quad != objects.data()) separate(",", depth + 1);
        append_object(quad.triple[2], depth);
      }
    }
  }

  void append_object(TermId object, std::size_t depth) {
    budget_.tick(4);
    if (layout_.form_of(object) == Form::List) return append_list(layout_.items_of(object), depth);
    if (layout_.form_of(object) != Form::Nested) return append_term(layout_[object]);
    const Run about = layout_.about(object);
    if (about.empty()) return append("[]");
    const bool is_short = about.size() == 1 && layout_.form_of(about.front().triple[2]) == Form::Named;
    body_ += '[';
    is_short ? append(" ") : new_line(depth + 1);
    append_properties(about, depth + 1);
    is_short ? append(" ") : new_line(depth);
    body_ += ']';
  }

  void append_list(const std::vector<TermId>& items, std::size_t depth) {
    body_ += '(';
    for (const TermId item : items) {
      separate("", depth + 1);
      append_object(item, depth);
    }
    body_ += items.empty() ? ")" : " )";
  }

  void append_term(const Value& term) {
    if (term.is(Kind::Iri)) return append_iri(term.text());
    if (term.is(Kind::Blank)) return append(to_turtle(term));
    const std::string_view datatype = written_datatype(term);
    // Only where Turtle's short form is this very text.
    if (datatype.starts_with(ns::xsd.iri) && to_turtle(Value::literal(term.text(), datatype)) == term.text())
      return append(term.text());
    append_string(term.text());
    if (term.is(Kind::LangString)) body_.append("@").append(term.language());
    if (datatype.empty()) return;
    body_ += "^^";
    append_iri(datatype);
  }

  void append_iri(std::string_view iri) {
    const std::optional<std::string> name = prefixes_.shorten(iri);
    append(name ? *name : to_turtle(Value::iri(iri)));
  }

  /// Text of several lines keeps them. All else is escaped as in a short string.
  void append_string(std::string_view text) {
    if (text.find('\n') == std::string_view::npos) return append_quoted(body_, text);
    body_ += R"(""")";
    for (std::size_t start = 0, end = 0; end != std::string_view::npos; start = end + 1) {
      end = text.find('\n', start);
      std::string line;
      append_quoted(line, text.substr(start, end - start));
      body_.append(line, 1, line.size() - 2).append(end != std::string_view::npos ? "\n" : R"(""")");
    }
  }

  void append(std::string_view text) { body_ += text; }
  void separate(std::string_view mark, std::size_t depth) {
    body_ += mark;
    body_.size() - line_start_ > line_width ? new_line(depth) : append(" ");
  }
  void new_line(std::size_t depth) {
    body_ += '\n';
    start_line(depth);
  }
  void start_line(std::size_t depth) {
    line_start_ = body_.size();
    body_.append(depth * indentation, ' ');
  }

  const TextSink& sink_;
  bool is_awaited_;
  bool is_by_lines_ = false;
  Budget& budget_ = current_budget();
  PrefixTable prefixes_;
  Prefixes declared_;
  GraphLayout layout_;
  /// It waits until it is known which prefixes go before it.
  std::string body_;
  std::size_t line_start_ = 0;
};

}  // namespace

std::unique_ptr<SyntaxWriter> new_writer(const WriteOptions& options) {
  return std::make_unique<Writer>(options);
}

}  // namespace rasqal_ext::documents::turtle
