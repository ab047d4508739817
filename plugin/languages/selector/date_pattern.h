#pragma once

#include <memory>
#include <string_view>

#include "datatypes/value.h"

namespace rasqal_ext::languages::selector {

/// A pattern in Joda-Time's letters, which writes dates in English and in their own timezones.
class DatePattern {
 public:
  /// Throws a Failure for a letter that has no meaning.
  explicit DatePattern(std::string_view pattern);

  /// A string, or an error for anything but an xsd:date or an xsd:dateTime.
  Value operator()(const Value& date) const;

 private:
  class Writer;
  std::shared_ptr<Writer> writer_;
};

}  // namespace rasqal_ext::languages::selector
