#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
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
  Outline() = default;
  Outline(const std::vector<std::string>& names, bool wanted) : is_wanted(wanted), names_(&names) {}

  /// With the rows that have been counted so far.
  std::string text() const;

  template <class... Details>
  void add(std::string_view name, const Details&... details) {
    if (is_wanted) add_line((std::string(name) + ... + text_of(details)));
  }
  /// Ends the last line.
  void add_estimate(double rows, bool is_for_each_row, std::string_view manner);
  /// Where to count the rows of the last step at this depth. It lives as long as the outline, and is null if
  /// that step has a count already.
  std::uint64_t* counter(double estimated_rows);
  void indent() { ++depth_; }
  void outdent() { --depth_; }

  bool is_wanted = false;

 private:
  struct Line {
    std::string text;
    std::size_t depth = 0;
    double estimated_rows = 0;
    std::unique_ptr<std::uint64_t> rows;
  };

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

  const std::vector<std::string>* names_ = nullptr;
  std::vector<Line> lines_;
  std::size_t depth_ = 1;
};

}  // namespace rasqal_ext::engine
