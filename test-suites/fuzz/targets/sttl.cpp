#include <array>

#include "connection.h"
#include "datatypes/utf8.h"
#include "functions/java_format.h"
#include "harness.h"
#include "plugin/languages/sttl/loading.h"

namespace rasqal_ext::fuzz {
namespace {

constexpr std::string_view boats = R"(@prefix : <http://example.org/> .
:dory a :Boat ; :name "Dory" ; :length 5 ; :tows :punt, [ :name "é"@fr ] .
:ketch a :Boat ; :name "Ketch" ; :tows :dory ; :mast "main", "mizzen" .
:punt :tows :ketch ; :length 3.5 .
:g { :a :p 1 })";

class Reader final : public RowWriter {
 public:
  void boolean(bool /*truth*/) override { require(false, "the answer is a row"); }
  void begin(std::span<const std::string> /*columns*/) override {}
  bool row(std::span<const Value> values) override {
    require(values.size() == 1 && values[0].is(Kind::String), "the row is one string");
    require(first_invalid_utf8(values[0].text()) == std::string_view::npos, "the text is UTF-8");
    ++rows_;
    return true;
  }
  void end() override { require(rows_ == 1, "a transformation gives one text"); }

 private:
  int rows_ = 0;
};

void format_with(std::string_view pattern) {
  const std::array values{Value::integer(-42), Value::real(9.995e-7), Value::string("néon"),
                          Value::real(1e300)};
  std::string text;
  try {
    text = java_format(pattern, values);
  } catch (const Failure& failure) {
    text = failure.what();
  }
  require(first_invalid_utf8(text) == std::string_view::npos, "the text or the message is UTF-8", text);
}

}  // namespace

/// The input is a transformation, and also a pattern of `format`.
void exercise(std::string_view input) {
  parse_or_refuse(input, [&] { syntax::parse_templates(input, base_iri, languages::sttl::dialect); });
  Reader reader;
  execute("sttl", input, boats, reader);
  if (first_invalid_utf8(input) == std::string_view::npos) format_with(input);
}

}  // namespace rasqal_ext::fuzz
