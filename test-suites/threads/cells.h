#pragma once

#include <string>

#include "plugin/connection/connection.h"

namespace rasqal_ext {

/// The cells of an answer, with a space after each.
class Cells final : public RowWriter {
 public:
  void boolean(bool /*truth*/) override {}
  void begin(std::span<const std::string> /*columns*/) override {}
  bool row(std::span<const Value> values) override {
    for (const Value& value : values) text += value.lexical() + " ";
    return true;
  }
  void end() override {}

  std::string text;
};

inline std::string run(connection::Connection& connection, const std::shared_ptr<storage::Store>& store,
                       const std::string& text, const connection::RequestOptions& options = {}) {
  Cells cells;
  connection.execute("ldscript", "PREFIX : <urn:> " + text, store, options, cells);
  return cells.text;
}

}  // namespace rasqal_ext
