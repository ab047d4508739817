#pragma once

#include <cstddef>
#include <ranges>
#include <string>
#include <string_view>
#include <vector>

#include "plugin/algebra/logical_plan.h"

namespace rasqal_ext::engine {

/// A plan as `--explain` prints it: a line for each operator, indented under the one that runs it.
class Outline {
 public:
  /// `names` are the variables' by slot. An outline that is not wanted stays empty.
  Outline(const std::vector<std::string>& names, bool wanted) : is_wanted(wanted), names_(names) {}

  const std::string& text() const { return text_; }

  template <class... Details>
  void add(std::string_view name, const Details&... details) {
    if (is_wanted) add_line((std::string(name) + ... + text_of(details)));
  }
  /// Ends the last line.
  void add_estimate(double rows, bool is_for_each_row);
  void indent() { ++depth_; }
  void outdent() { --depth_; }

  bool is_wanted;

 private:
  void add_line(const std::string& line);
  static std::string text_of(const char* words) { return words; }
  std::string text_of(algebra::Slot slot) const;
  std::string text_of(const algebra::Operand& operand) const;
  std::string text_of(const algebra::Call& call) const;
  std::string text_of(const algebra::Order::Key& key) const;
  template <std::ranges::range Items>
  std::string text_of(const Items& items) const {
    std::string all;
    for (const auto& item : items) all += text_of(item);
    return all;
  }

  const std::vector<std::string>& names_;
  std::string text_;
  std::size_t depth_ = 1;
};

}  // namespace rasqal_ext::engine
