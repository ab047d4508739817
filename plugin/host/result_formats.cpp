#include "plugin/host/result_formats.h"

#include <algorithm>
#include <array>
#include <utility>

#include "plugin/documents/rdf_writer.h"
#include "plugin/host/log.h"
#include "plugin/host/result_writers.h"
#include "plugin/host/results.h"
#include "plugin/redland/layouts.h"
#include "plugin/redland/terms.h"

namespace rasqal_ext::host {
namespace {

using redland::fields;

constexpr std::size_t bytes_between_flushes = 32 << 10;

using Writer = std::pair<std::string_view, void (*)(ResultTable&)>;

/// Rasqal's XML and JSON mark unbound variables in ways that the standards lack, its CSV and TSV
/// refuse booleans, its HTML makes links of any IRI, and all lose the columns of an empty result.
constexpr std::array<Writer, 6> writers{{
    {"xml", write_xml},
    {"json", write_json},
    {"csv", write_csv},
    {"tsv", write_tsv},
    {"html", write_html},
    {"table", write_text_table},
}};

using Names = std::array<const char*, 2>;

constexpr std::array<Names, 7> rdf_syntaxes{{
    {"turtle"},
    {"rdfxml"},
    {"ntriples"},
    {"nquads"},
    {"rdfxml-abbrev"},
    {"json-triples"},
    {"dot"},
}};

constexpr std::array<raptor_type_q, 1> no_media_types{};

/// rdfproc hands a graph to the result format that -r names.
void write_graph(rasqal_query_results* results, const std::string& syntax, raptor_iostream* output) {
  documents::RdfWriter writer(rasqal_world_get_raptor(fields(results).world), syntax, output);
  while (const raptor_statement* triple = rasqal_query_results_get_triple(results)) {
    writer.write(redland::to_value(*triple->subject), redland::to_value(*triple->predicate),
                 redland::to_value(*triple->object));
    if (rasqal_query_results_next_triple(results) != 0) break;
  }
  if (fields(results).failed != 0) throw ResultsCutShort();
  writer.finish();
}

int write(rasqal_query_results_formatter* formatter, raptor_iostream* output, rasqal_query_results* results,
          raptor_uri* /*base*/) {
  const std::string_view name = fields(formatter).format->description.names[0];
  return logged(fields(results).world, nullptr, 1, [&] {
    try {
      const auto* own = std::ranges::find(writers, name, &Writer::first);
      if (own == writers.end() && rasqal_query_results_is_graph(results) != 0) {
        write_graph(results, std::string(name), output);
        return 0;
      }
      ResultTable table(results, output);
      own != writers.end() ? own->second(table) : write_rdf(table, std::string(name));
      table.flush();
      return 0;
    } catch (const ResultsCutShort&) {
      return 1;
    }
  });
}

redland::ResultFormat* find_format(rasqal_world* world, std::string_view name) {
  for (redland::ResultFormat* format : redland::items<redland::ResultFormat>(fields(world).result_formats)) {
    if (format->description.names[0] == name) return format;
  }
  return nullptr;
}

Cell cell_of(const rasqal_literal* node) {
  if (node == nullptr) return {};
  if (node->type == RASQAL_LITERAL_URI) return {Cell::Type::Iri, redland::text_of(node->value.uri)};
  const std::string_view text(redland::chars(node->string), node->string_len);
  if (node->type == RASQAL_LITERAL_BLANK) return {Cell::Type::Blank, text};
  return {Cell::Type::Literal, text, node->language != nullptr ? node->language : "",
          node->datatype != nullptr ? redland::text_of(node->datatype) : ""};
}

}  // namespace

ResultTable::ResultTable(rasqal_query_results* results, raptor_iostream* output)
    : results_(results), output_(output) {
  if (rasqal_query_results_is_boolean(results) != 0) {
    const int answer = rasqal_query_results_get_boolean(results);
    if (answer < 0) throw ResultsCutShort();
    truth_ = answer != 0;
    return;
  }
  if (rasqal_query_results_is_bindings(results) == 0)
    throw Failure("this format holds rows or a boolean, not a graph");
  const int count = rasqal_query_results_get_bindings_count(results);
  for (int column = 0; column < count; ++column) {
    const unsigned char* name = column_name(results, column);
    if (name == nullptr) break;
    columns_.emplace_back(redland::chars(name));
  }
}

bool ResultTable::next_row() {
  if (out.size() > bytes_between_flushes) flush();
  if (std::exchange(has_begun_, true)) rasqal_query_results_next(results_);
  if (rasqal_query_results_finished(results_) != 0) {
    if (fields(results_).failed != 0) throw ResultsCutShort();
    return false;
  }
  row_.resize(columns_.size());
  for (std::size_t column = 0; column < row_.size(); ++column) {
    row_[column] = cell_of(rasqal_query_results_get_binding_value(results_, static_cast<int>(column)));
  }
  return true;
}

raptor_world* ResultTable::raptor() const { return rasqal_world_get_raptor(fields(results_).world); }

void ResultTable::flush() {
  if (!out.empty() && raptor_iostream_counted_string_write(out.data(), out.size(), output_) != 0) {
    throw Failure("the results could not be written");
  }
  out.clear();
}

void register_result_formats(rasqal_world* world) {
  for (const Writer& writer : writers) find_format(world, writer.first)->write = write;
  for (const Names& names : rdf_syntaxes) {
    redland::ResultFormat* format = find_format(world, names[0]);
    if (format == nullptr) {
      format = redland::made(redland::rasqal_world_register_query_results_format_factory(
          world, [](redland::ResultFormat* added) {
            added->description = {.names = rdf_syntaxes[0].data(),
                                  .label = "Query results as RDF",
                                  .mime_types = no_media_types.data()};
            added->write = write;
            return 0;
          }));
      format->description.names = names.data();
    }
    format->write = write;
  }
}

}  // namespace rasqal_ext::host
