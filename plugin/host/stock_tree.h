#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "plugin/redland/handles.h"
#include "plugin/redland/layouts.h"

/// Rasqal's own syntax tree, for a query in one of the plugin's languages. It is made inside that very query,
/// so that its variables are the query's and stock Rasqal can run it. That happens only when a program asks,
/// since Rasqal's parser obeys no limits.
namespace rasqal_ext::host {

class StockTree {
 public:
  explicit StockTree(rasqal_query* query) : query_(query) {}

  /// For a query that the plugin has prepared. False if Rasqal's parser refuses the text.
  bool make();
  /// The same for a query that the plugin has refused, while Rasqal is preparing it.
  bool make_instead();

  /// Makes it for a program that may go on to change it.
  void hand_out();
  bool was_handed_out() const { return as_handed_out_.has_value(); }
  bool was_edited() const { return as_handed_out_ && *as_handed_out_ != description(); }
  /// Makes the tree to find out. An endpoint that is a variable is empty.
  bool has_service(bool (*is_sought)(std::string_view endpoint));

 private:
  bool is_readable();
  std::string description() const;

  rasqal_query* query_;
  std::optional<bool> is_readable_;
  bool is_made_ = false;
  std::optional<std::string> as_handed_out_;
};

/// A query of Rasqal's own, without text.
redland::OwnedQuery new_stock_query(rasqal_world* world);
/// Without one, Rasqal drops a limit or offset that is set.
redland::Modifier* new_modifier(rasqal_query* query);

}  // namespace rasqal_ext::host
