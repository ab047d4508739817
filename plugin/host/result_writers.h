#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "plugin/redland/handles.h"

namespace rasqal_ext::host {

/// A term of a result, lent until the next row.
struct Cell {
  enum class Type { Unbound, Iri, Blank, Literal };

  Type type = Type::Unbound;
  std::string_view text;
  std::string_view language;
  std::string_view datatype;
};

/// Rasqal's results, from any engine, and the stream that they are written to.
class ResultTable {
 public:
  ResultTable(rasqal_query_results* results, raptor_iostream* output);

  /// Empty unless the result is a boolean.
  const std::optional<bool>& truth() const { return truth_; }
  const std::vector<std::string>& columns() const { return columns_; }
  /// False after the last row. Throws if the query has failed, so that a document is never closed short.
  bool next_row();
  const std::vector<Cell>& row() const { return row_; }

  raptor_world* raptor() const;
  raptor_iostream* stream() const { return output_; }
  void flush();

  /// What is yet to be written.
  std::string out;

 private:
  rasqal_query_results* results_;
  raptor_iostream* output_;
  std::optional<bool> truth_;
  std::vector<std::string> columns_;
  std::vector<Cell> row_;
  bool has_begun_ = false;
};

/// The query failed, and has said why.
struct ResultsCutShort {};

void write_xml(ResultTable& table);
void write_json(ResultTable& table);
void write_csv(ResultTable& table);
void write_tsv(ResultTable& table);
void write_html(ResultTable& table);
void write_text_table(ResultTable& table);
/// In the result-set vocabulary, through Raptor's serializer of that name.
void write_rdf(ResultTable& table, const std::string& syntax);

}  // namespace rasqal_ext::host
