#pragma once

#include <deque>
#include <map>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "plugin/languages/shared/imports.h"
#include "plugin/languages/sttl/template.h"

namespace rasqal_ext::languages::sttl {

/// What compiling a transformation takes, before a query or during one.
struct Compilation {
  ldscript::Library& library;
  ldscript::QueryCompiler& queries;
  ReadText read_text;
  ldscript::Warn warn;
};

/// Templates, and the functions that they share. It never changes.
class Transformation {
 public:
  /// `profile` is the text that the others lie in, or stands for it. Its functions serve every template.
  Transformation(const Compilation& compilation, const syntax::Unit& profile,
                 std::span<const syntax::Unit> units);

  /// By priority, and then in the order of the text.
  const std::vector<const Template*>& unnamed() const { return unnamed_; }
  /// Null if there is none.
  const Template* named(std::string_view iri) const;
  const std::deque<Template>& templates() const { return templates_; }
  ldscript::Script& profile() const { return *profile_; }
  /// Those that its texts declare.
  const Prefixes& prefixes() const { return prefixes_; }

 private:
  std::shared_ptr<ldscript::Script> profile_;
  std::deque<Template> templates_;
  std::vector<const Template*> unnamed_;
  std::map<std::string, const Template*, std::less<>> named_;
  Prefixes prefixes_;
};

}  // namespace rasqal_ext::languages::sttl
