#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <utility>

#include "datatypes/results/row_writer.h"

namespace rasqal_ext {

/// Takes the next piece of a document. It throws if it cannot.
using TextSink = std::function<void(std::string_view)>;

/// The base of the formats that are text. The sink gets whole rows, many at a time.
class TextWriter : public RowWriter {
 public:
  explicit TextWriter(TextSink sink) : sink_(std::move(sink)) {}

  void boolean(bool truth) final;
  void begin(std::span<const std::string> columns) final;
  bool row(std::span<const Value> values) final;
  void end() final;

 protected:
  /// What STR gives, or a blank node's label. It holds until the next call.
  std::string_view text_of(const Value& term);

 private:
  /// `truth` is the word.
  virtual void append_boolean(std::string& out, std::string_view truth) = 0;
  virtual void append_head(std::string& out, std::span<const std::string> columns) = 0;
  virtual void append_row(std::string& out, std::span<const Value> values) = 0;
  virtual void append_foot(std::string& /*out*/) {}

  /// Hands the text over if there is more of it than this.
  void flush_above(std::size_t size);

  TextSink sink_;
  std::string pending_;
  std::string lexical_;
};

}  // namespace rasqal_ext
