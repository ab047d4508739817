#include "plugin/documents/raptor/writer.h"

#include <absl/container/flat_hash_map.h>

#include <algorithm>
#include <optional>
#include <span>
#include <utility>

#include "datatypes/utf8.h"
#include "datatypes/vocabulary.h"
#include "plugin/documents/graph_difference.h"
#include "plugin/documents/graph_layout.h"
#include "plugin/documents/raptor/reader.h"
#include "plugin/documents/raptor/serializer.h"
#include "plugin/documents/rdf_json.h"

namespace rasqal_ext::documents::raptor {
namespace {

constexpr std::size_t nowhere = std::string_view::npos;

/// Empty for what is not read again.
std::string_view parser_for(std::string_view syntax) {
  if (syntax.starts_with("json")) return "json";
  if (syntax == "atom") return "rss-tag-soup";
  return syntax.starts_with("rdfxml") || syntax == "rss-1.0" ? "rdfxml" : "";
}

std::string_view inside_xmp(std::string_view packet) {
  packet = packet.substr(0, packet.rfind("</x:xmpmeta>"));
  return packet.substr(std::min(packet.find("<rdf:RDF"), packet.size()));
}

struct Trial {
  std::string text;
  /// What reading the text does not give back.
  std::optional<std::string> loss;
};

Trial try_out(redland::PrivateWorld& private_world, const std::string& syntax, const Prefixes& prefixes,
              std::span<const Statement> statements) {
  Trial trial;
  try {
    Serializer serializer(private_world, syntax, prefixes);
    Dictionary terms;
    QuadCollector written(terms), back(terms);
    QuadBuilder writing(written, "written"), reading(back, "-");
    const auto intern = [&](const Value& term) {
      return term.is_resource() ? terms.intern(term)
                                : writing.literal(term.text(), written_datatype(term), term.language());
    };
    for (const Statement& statement : statements) {
      serializer.write(statement);
      writing.add({intern(statement.subject), intern(statement.predicate), intern(statement.object)});
    }
    serializer.finish();
    trial.text = std::move(serializer.text);
    Lookahead text(bytes_of(syntax == "rdfxml-xmp" ? inside_xmp(trial.text) : trial.text));
    const std::string base_iri = "urn:rasqal-ext:trial";
    parser_for(syntax) == "json"
        ? read_rdf_json(text, base_iri, reading)
        : read(private_world, parser_for(syntax), {std::move(text)}, base_iri, reading);
    trial.loss = difference(terms, flattened(std::move(written.quads)), flattened(std::move(back.quads)));
    if (trial.loss) trial.loss->insert(0, "it differs in ");
  } catch (const LimitExceeded&) {
    throw;
  } catch (const Failure& failure) {
    trial.loss = failure.what();
  }
  return trial;
}

/// Raptor alters some IRIs and characters, and writes some predicates wrongly or not at all.
class StatementCheck {
 public:
  StatementCheck(redland::PrivateWorld& private_world, std::string syntax, const Prefixes& prefixes)
      : private_world_(private_world), syntax_(std::move(syntax)), prefixes_(prefixes) {}

  const char* why_not(const Statement& statement) {
    const auto [known, is_new] = predicates_.try_emplace(statement.predicate.lexical());
    if (is_new) known->second = survives({Value::blank("s"), statement.predicate, Value::blank("o")});
    if (!known->second) return "its predicate has no form in that syntax";
    if ((is_usual(statement.subject) && is_usual(statement.object)) || survives(statement)) return nullptr;
    return "it would be read as another statement, or not at all";
  }

 private:
  static bool is_usual_iri(std::string_view iri) {
    return (iri.starts_with("http://") || iri.starts_with("https://") || iri.starts_with("urn:")) &&
           is_well_formed_iri(iri) && is_usual_text(iri) && iri.find("/.") == nowhere &&
           iri.find("?#") == nowhere && !iri.ends_with('?');
  }

  /// Without controls, and without the characters from U+F000 up.
  static bool is_usual_text(std::string_view text) {
    return !text.empty() && std::ranges::all_of(text, [](unsigned char byte) {
      return (byte >= ' ' && byte != 0x7f && byte < 0xef) || byte == '\n' || byte == '\t';
    });
  }

  static bool is_usual(const Value& term) {
    if (term.is_resource()) return term.is(Kind::Blank) || is_usual_iri(term.text());
    const std::string_view datatype = written_datatype(term);
    return is_usual_text(term.text()) && term.language().size() < 64 &&
           (datatype.empty() || (is_usual_iri(datatype) && !datatype.starts_with(ns::rdf.iri)));
  }

  bool survives(const Statement& statement) {
    return !try_out(private_world_, syntax_, prefixes_, {&statement, 1}).loss;
  }

  redland::PrivateWorld& private_world_;
  std::string syntax_;
  const Prefixes& prefixes_;
  absl::flat_hash_map<std::string, bool> predicates_;
};

/// For the syntaxes in which no statement affects another.
class StreamingWriter final : public SyntaxWriter {
 public:
  StreamingWriter(redland::PrivateWorld& private_world, const WriteOptions& options)
      : sink_(options.sink), serializer_(private_world, options.syntax, options.prefixes) {
    if (!parser_for(options.syntax).empty()) check_.emplace(private_world, options.syntax, options.prefixes);
  }

  const char* write(const Statement& statement) override {
    if (const char* reason = check_ ? check_->why_not(statement) : nullptr) return reason;
    serializer_.write(statement);
    if (serializer_.text.size() >= piece_size) sink_(std::exchange(serializer_.text, {}));
    return nullptr;
  }

  void finish() override {
    serializer_.finish();
    sink_(serializer_.text);
  }

 private:
  const TextSink& sink_;
  Serializer serializer_;
  std::optional<StatementCheck> check_;
};

/// Abbreviated RDF/XML, unless that would lose something. Then it is the plain kind.
class AbbreviatingWriter final : public SyntaxWriter {
 public:
  AbbreviatingWriter(redland::PrivateWorld& private_world, const WriteOptions& options)
      : private_world_(private_world), options_(options), check_(private_world, "rdfxml", options.prefixes) {}

  const char* write(const Statement& statement) override {
    if (const char* reason = check_.why_not(statement)) return reason;
    statements_.push_back(statement);
    return nullptr;
  }

  void finish() override {
    Prefixes prefixes = options_.prefixes;
    std::erase_if(prefixes, [&](const auto& prefix) { return !is_used(prefix.second); });
    if (is_shallow()) {
      const Trial trial = try_out(private_world_, options_.syntax, prefixes, statements_);
      if (!trial.loss) return options_.sink(trial.text);
    }
    Serializer plain(private_world_, "rdfxml", prefixes);
    for (const Statement& statement : statements_) plain.write(statement);
    plain.finish();
    options_.sink(plain.text);
  }

 private:
  bool is_used(std::string_view namespace_iri) const {
    const std::string type = ns::rdf("type");
    return std::ranges::any_of(statements_, [&](const Statement& each) {
      return (each.predicate.text() == type ? each.object : each.predicate).text().starts_with(namespace_iri);
    });
  }

  /// Raptor nests by recursion and without a limit. libxml2 reads 256 elements deep, which is two for a node.
  bool is_shallow() const {
    constexpr std::size_t deepest = 100;
    GraphLayout layout;
    for (const Statement& statement : statements_) layout.add(statement);
    layout.arrange();
    return layout.full_depth() <= deepest;
  }

  redland::PrivateWorld& private_world_;
  const WriteOptions& options_;
  StatementCheck check_;
  std::vector<Statement> statements_;
};

/// RSS, Atom and XMP hold only graphs of their own shapes.
class FeedWriter final : public SyntaxWriter {
 public:
  FeedWriter(redland::PrivateWorld& private_world, const WriteOptions& options)
      : private_world_(private_world), options_(options) {}

  const char* write(const Statement& statement) override {
    statements_.push_back(statement);
    return nullptr;
  }

  void finish() override {
    const Trial trial = try_out(private_world_, options_.syntax, options_.prefixes, statements_);
    if (trial.text.empty() && trial.loss)
      throw Failure("the graph cannot be written as " + options_.syntax + ": " + *trial.loss);
    options_.sink(trial.text);
    if (trial.loss)
      options_.warn("read again, this " + options_.syntax + " is another graph: " + *trial.loss);
  }

 private:
  redland::PrivateWorld& private_world_;
  const WriteOptions& options_;
  std::vector<Statement> statements_;
};

}  // namespace

std::unique_ptr<SyntaxWriter> new_writer(redland::PrivateWorld& private_world, const WriteOptions& options) {
  const std::string& syntax = options.syntax;
  if (syntax == "rdfxml-abbrev") return std::make_unique<AbbreviatingWriter>(private_world, options);
  if (syntax == "rdfxml-xmp" || syntax == "rss-1.0" || syntax == "atom")
    return std::make_unique<FeedWriter>(private_world, options);
  return std::make_unique<StreamingWriter>(private_world, options);
}

}  // namespace rasqal_ext::documents::raptor
