#include "plugin/documents/rdf_loader.h"

#include <algorithm>
#include <array>
#include <filesystem>
#include <optional>

#include "datatypes/userinfo.h"
#include "plugin/documents/jsonld/reader.h"
#include "plugin/documents/page.h"
#include "plugin/documents/progress_line.h"
#include "plugin/documents/raptor/reader.h"
#include "plugin/documents/rdf_json.h"
#include "plugin/documents/rdf_syntax.h"
#include "plugin/documents/turtle/pieces.h"

namespace rasqal_ext::documents {
namespace {

using turtle::Dialect;

std::optional<Dialect> dialect_of(std::string_view syntax) {
  static constexpr auto dialects = std::to_array<std::pair<std::string_view, Dialect>>({
      {"ntriples", Dialect::NTriples},
      {"ntriples-plus", Dialect::Turtle},
      {"nquads", Dialect::NQuads},
      {"turtle", Dialect::Turtle},
      {"n3", Dialect::Turtle},
      {"trig", Dialect::TriG},
      {guessed::turtle, Dialect::TurtleByName},
      {guessed::turtle_family, Dialect::Any},
  });
  const auto* found = std::ranges::find(dialects, syntax, &std::pair<std::string_view, Dialect>::first);
  return found != dialects.end() ? std::optional(found->second) : std::nullopt;
}

/// The file that stands in for an IRI, if this copy has one. It never lies outside the copy's folder.
std::optional<std::string> local_copy(const std::string& iri, const std::string& original,
                                      const std::string& path) {
  std::error_code unknown;
  if (!original.ends_with('/') || !std::filesystem::is_directory(path, unknown)) {
    // https://schema.org is written both ways.
    return iri == original || iri + "/" == original || iri == original + "/" ? std::optional(path)
                                                                             : std::nullopt;
  }
  if (!iri.starts_with(original)) return std::nullopt;
  const std::filesystem::path inside = path_of_file("file:///." + iri.substr(original.size() - 1)).substr(1);
  if (std::ranges::count(inside, "..") != 0) return std::nullopt;
  return path + "/" + inside.string();
}

/// Without a name that tells, lenient reading takes a text for N-Quads if its first statement could be one.
bool starts_as_lines(std::string_view text) {
  for (std::size_t start = 0; (start = text.find_first_not_of(" \t\r\n")) != std::string_view::npos;) {
    const std::string_view line = text.substr(start, text.find_first_of("\r\n", start) - start);
    if (!line.starts_with('#'))
      return (line.starts_with('<') || line.starts_with("_:")) && line[line.find_last_not_of(" \t")] == '.';
    text.remove_prefix(start + line.size());
  }
  return false;
}

std::string name_of(const Document& document) {
  return is_file_iri(document.iri) ? path_of_file(document.iri) : without_userinfo(document.iri);
}

}  // namespace

Document RdfLoader::open(const std::string& iri, const Rights& rights, const char* accepted) {
  for (const auto& [original, path] : settings_.local_copies) {
    if (const std::optional<std::string> file = local_copy(iri.substr(0, iri.find('#')), original, path)) {
      Document copy = open_document(file_iri(*file));
      copy.iri = iri;
      return copy;
    }
  }
  require_access(rights, iri);
  return open_document(iri, accepted);
}

Quads RdfLoader::read(Document document, Dictionary& terms, const ReadOptions& options) {
  QuadCollector collector(terms);
  read(std::move(document), collector, options);
  return std::move(collector.quads);
}

const std::string* RdfLoader::blank_prefix_of(const std::string& iri) const {
  const auto found = blank_prefixes_.find(iri);
  return found != blank_prefixes_.end() ? &found->second : nullptr;
}

void RdfLoader::read(Document document, QuadSink& sink, const ReadOptions& options) {
  blank_prefixes_.try_emplace(document.iri, options.blank_prefix);
  QuadBuilder builder(sink, options.blank_prefix, options.graph);
  attributed_to(document.iri, [&] {
    ProgressLine progress(settings_.shows_progress);
    Text text = decoded(
        [&](std::span<char> buffer) {
          const std::size_t count = document.bytes(buffer);
          progress.count_bytes(document, count);
          return count;
        },
        document.charset);
    const std::string_view head = text.bytes.peek(chunk_size);
    if (head.size() < chunk_size && head.find_first_not_of(" \t\r\n") == std::string_view::npos) return;
    const bool is_given = !options.syntax.empty() && options.syntax != "guess";
    const std::string_view syntax =
        is_given ? options.syntax : guess_syntax(document.iri, document.media_type, text.bytes);
    read(document, syntax, std::move(text), builder);
  });
  for (const auto& [name, iri] : builder.prefixes) add_prefix(prefixes_, name, iri);
}

void RdfLoader::read(const Document& document, std::string_view syntax, Text text, QuadBuilder& builder) {
  if (dialect_of(syntax)) return read_turtle(document, syntax, std::move(text), builder);
  if (syntax == guessed::html || syntax == guessed::xhtml || syntax.starts_with("rdfa"))
    return read_page(document, syntax, std::move(text), builder);
  if (syntax == "json") return read_rdf_json(text.bytes, document.base_iri(), builder);
  if (syntax != "jsonld" && syntax != guessed::json)
    return raptor::read(private_world_, syntax, std::move(text), document.base_iri(), builder);
  if (text.bytes.peek().starts_with('<')) return read_page(document, syntax, std::move(text), builder);
  const bool is_plain_json = syntax == guessed::json;
  read_json_ld(document, read_all(std::ref(text.bytes)),
               {.base_iri = document.base_iri(),
                .linked_context = is_plain_json ? document.json_ld_context : "",
                .is_named_json_ld = !is_plain_json},
               builder);
}

void RdfLoader::read_turtle(const Document& document, std::string_view syntax, Text text,
                            QuadBuilder& builder) const {
  Dialect dialect = *dialect_of(syntax);
  if (settings_.is_lenient && dialect == Dialect::Any && starts_as_lines(text.bytes.peek()))
    dialect = Dialect::NQuads;
  if (!is_line_based(dialect))
    return turtle::read(std::ref(text.bytes), dialect, document.base_iri(), builder, nullptr);
  turtle::SkippedLines skipped;
  turtle::read_in_pieces(std::ref(text.bytes), dialect, builder, settings_.is_lenient ? &skipped : nullptr);
  if (skipped.count == 0) return;
  std::string report = name_of(document) + ": skipped " + std::to_string(skipped.count) + " bad line" +
                       (skipped.count == 1 ? "" : "s") +
                       (skipped.count > skipped.first_few.size() ? ", first" : "");
  for (const Failure& line : skipped.first_few)
    report.append("\n  ").append(describe(line.place())).append(": ").append(line.what());
  settings_.notify(report);
}

/// A guess reads both RDFa and the scripts. The name of a syntax reads only that.
void RdfLoader::read_page(const Document& document, std::string_view syntax, Text text,
                          QuadBuilder& builder) {
  const std::string whole = read_all(std::ref(text.bytes));
  const Page page = documents::read_page(
      private_world_, std::string_view(whole).substr(outdated_xml_declaration(whole, text.is_unicode).size()),
      syntax == guessed::xhtml ? Markup::Xml : Markup::Html, document.base_iri(),
      syntax == "rdfa10" ? "rdfa10" : "rdfa11");
  if (syntax != "jsonld") {
    raptor::read(private_world_, page.rdfa_parser, {Lookahead(bytes_of(page.xml))}, page.base_iri, builder);
  }
  if (syntax.starts_with("rdfa")) return;
  builder.begin_next_part();
  for (const std::string& script : page.json_ld_scripts) {
    if (script.find_first_not_of(" \t\r\n") == std::string::npos) continue;
    try {
      read_json_ld(document, script, {.base_iri = page.base_iri}, builder);
    } catch (const LimitExceeded&) {
      throw;
    } catch (const NotPermitted&) {
      throw;
    } catch (const Failure& failure) {
      const std::size_t offset = whole.find(script);
      if (offset == std::string::npos)
        throw Failure("in a script, counting from its start: " + std::string(failure.what()),
                      failure.place());
      const Place start = place_after(std::string_view(whole).substr(0, offset));
      const auto [line, column] = failure.place();
      throw Failure(failure.what(), {start.line + line - 1, line == 1 ? start.column + column - 1 : column});
    }
  }
}

void RdfLoader::read_json_ld(const Document& document, std::string_view text, jsonld::ReadOptions options,
                             QuadBuilder& builder) {
  std::uint64_t count = 0;
  std::string first;
  options.is_local = is_file_iri(document.iri);
  options.fetch = std::bind_front(&RdfLoader::context, this);
  options.dropped = [&](const std::string& term) {
    if (++count == 1) first = term;
  };
  jsonld::read(text, options, builder);
  if (count != 0) {
    settings_.notify(name_of(document) +
                     ": JSON-LD leaves out the statements with an ill-formed IRI or language tag: " + first +
                     (count > 1 ? " and " + std::to_string(count - 1) + " more" : ""));
  }
}

const jsonld::RemoteContext& RdfLoader::context(const std::string& iri) {
  if (const auto known = contexts_.find(iri); known != contexts_.end()) return known->second;
  constexpr const char* accepted = "application/ld+json, application/json;q=0.9, */*;q=0.1";
  Document document = open(iri, rights_, accepted);
  if (!document.json_ld_alternate.empty() && !document.media_type.ends_with("json"))
    document = open(document.json_ld_alternate, rights_, accepted);
  std::string found_at = document.base_iri();
  std::string text = read_text(std::move(document));
  return contexts_[iri] = {std::move(found_at), std::move(text)};
}

}  // namespace rasqal_ext::documents
