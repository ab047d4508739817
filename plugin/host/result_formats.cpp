#include "plugin/host/result_formats.h"

#include <array>
#include <cerrno>
#include <optional>
#include <vector>

#include "datatypes/results/formats.h"
#include "datatypes/results/result_set.h"
#include "plugin/host/failed_output.h"
#include "plugin/host/graph_results.h"
#include "plugin/host/log.h"
#include "plugin/host/results.h"
#include "plugin/redland/layouts.h"
#include "plugin/redland/terms.h"

namespace rasqal_ext::host {
namespace {

using redland::fields;

/// The query failed, and has said why.
struct ResultsCutShort {};

using Names = std::array<const char*, 2>;

constexpr std::array<Names, 9> rdf_syntaxes{{
    {"turtle"},
    {"rdfxml"},
    {"ntriples"},
    {"nquads"},
    {"rdfxml-abbrev"},
    {"json-triples"},
    {"dot"},
    {"trig"},
    {"jsonld"},
}};

constexpr std::array<raptor_type_q, 1> no_media_types{};

/// Rasqal's rows or boolean, from any engine.
class Answer {
 public:
  /// Throws for any other result, before a document is begun.
  explicit Answer(rasqal_query_results* results) : results_(results) {
    if (rasqal_query_results_is_boolean(results) != 0) {
      const int truth = rasqal_query_results_get_boolean(results);
      if (truth < 0) throw ResultsCutShort();
      truth_ = truth != 0;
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

  void write_to(RowWriter& writer, bool reads_values) const {
    if (truth_) return writer.boolean(*truth_);
    writer.begin(columns_);
    std::vector<Value> row(columns_.size());
    for (; rasqal_query_results_finished(results_) == 0; rasqal_query_results_next(results_)) {
      rasqal_literal** nodes = nullptr;
      rasqal_query_results_get_bindings(results_, nullptr, &nodes);
      for (std::size_t column = 0; column < row.size(); ++column)
        assign(row[column], nodes != nullptr ? nodes[column] : nullptr, reads_values);
      if (!writer.row(row)) break;
    }
    if (fields(results_).failed != 0) throw ResultsCutShort();
    writer.end();
  }

 private:
  static void assign(Value& cell, const rasqal_literal* node, bool reads_values) {
    if (node == nullptr) {
      cell = {};
    } else if (node->type == RASQAL_LITERAL_URI) {
      // Rows tend to repeat the IRIs of the row before, which spares an allocation.
      const std::string_view iri = redland::text_of(node->value.uri);
      if (!cell.is(Kind::Iri) || cell.text() != iri) cell = Value::iri(iri);
    } else {
      cell = blank_or_literal(*node, reads_values);
    }
  }

  static Value blank_or_literal(const rasqal_literal& node, bool reads_values) {
    const std::string_view text(redland::chars(node.string), node.string_len);
    if (node.type == RASQAL_LITERAL_BLANK) return Value::blank(text);
    const std::string_view datatype = node.datatype != nullptr ? redland::text_of(node.datatype) : "";
    if (reads_values && !datatype.empty()) {
      Value parsed = Value::literal(text, datatype);
      // A store's own spelling of a string stays.
      if (parsed.is_literal() && !parsed.is_text()) return parsed;
    }
    return Value::as_written(text, node.language != nullptr ? node.language : "", datatype);
  }

  rasqal_query_results* results_;
  std::optional<bool> truth_;
  std::vector<std::string> columns_;
};

TextSink sink_into(raptor_iostream* output) {
  return [output](std::string_view text) {
    errno = 0;
    if (!text.empty() && raptor_iostream_counted_string_write(text.data(), text.size(), output) != 0)
      fail_to_write();
  };
}

void write_text(rasqal_query_results* results, const TextFormat& format, raptor_iostream* output) {
  Answer(results).write_to(*format.new_writer(sink_into(output)), format.reads_values);
}

void write_result_set(rasqal_query_results* results, const std::string& syntax, raptor_iostream* output) {
  const Answer answer(results);
  RdfOutput rdf(results, syntax, sink_into(output),
                {{"rs", "http://www.w3.org/2001/sw/DataAccess/tests/result-set#"}});
  std::uint64_t blanks = 0;
  ResultSetWriter writer([&] { return Value::blank("resultSet" + std::to_string(blanks++)); },
                         [&](const auto&... terms) { rdf.writer().write(terms..., {}); });
  answer.write_to(writer, true);
  rdf.writer().finish();
}

/// rdfproc hands a graph to the result format that -r names.
void write_graph(rasqal_query_results* results, const std::string& syntax, raptor_iostream* output) {
  RdfOutput rdf(results, syntax, sink_into(output));
  while (const raptor_statement* statement = current_statement(results)) {
    rdf.write(*statement);
    if (rasqal_query_results_next_triple(results) != 0) break;
  }
  if (fields(results).failed != 0) throw ResultsCutShort();
  rdf.writer().finish();
}

int write(rasqal_query_results_formatter* formatter, raptor_iostream* output, rasqal_query_results* results,
          raptor_uri* /*base*/) {
  const std::string_view name = fields(formatter).format->description.names[0];
  return logged(fields(results).world, nullptr, 1, [&] {
    try {
      if (const TextFormat* format = find_text_format(name)) {
        write_text(results, *format, output);
      } else if (rasqal_query_results_is_graph(results) != 0) {
        write_graph(results, std::string(name), output);
      } else {
        write_result_set(results, std::string(name), output);
      }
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

}  // namespace

bool write_rows(rasqal_query_results* results, RowWriter& writer) {
  try {
    return Answer(results).write_to(writer, true), true;
  } catch (const ResultsCutShort&) {
    return false;
  }
}

void register_result_formats(rasqal_world* world) {
  // Rasqal's XML and JSON mark unbound variables in ways that the standards lack, its CSV and TSV
  // refuse booleans, its HTML makes links of any IRI, and all lose the columns of an empty result.
  for (const TextFormat& format : text_formats()) find_format(world, format.name)->write = write;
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
