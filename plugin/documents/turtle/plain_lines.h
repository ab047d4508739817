#pragma once

#include <string_view>
#include <vector>

#include "plugin/documents/quad_builder.h"

namespace rasqal_ext::documents::turtle {

/// Reads the usual lines of N-Triples and N-Quads without cutting them into tokens, and checks a term once
/// while it keeps coming. Escapes, comments, oddities and all errors are left to the reader.
class PlainLines {
 public:
  PlainLines(QuadBuilder& builder, bool has_graphs);

  /// Takes whole lines from the start, and gives their size. A zero byte follows the text, and what it
  /// took must last as long as this does.
  std::size_t read(std::string_view text);

 private:
  struct Recent {
    std::string_view spelling;
    TermId id = no_term;
  };

  /// Where the next line starts; null if this one is not plain.
  const char* read_line(const char* next, const char* end);
  /// Both give `no_term` for a term that is not valid.
  TermId term(std::string_view spelling);
  TermId new_term(std::string_view spelling);

  QuadBuilder& builder_;
  bool has_graphs_;
  std::vector<Recent> recent_;
};

}  // namespace rasqal_ext::documents::turtle
