#pragma once

#include <redland.h>

#include <memory>
#include <new>
#include <ranges>
#include <string>
#include <string_view>

/// Owners of Redland's C objects. A raw pointer is always a borrow.
namespace rasqal_ext::redland {

template <auto release>
struct Releaser {
  void operator()(auto* handle) const noexcept { release(handle); }
};
template <class T, auto release>
using Owned = std::unique_ptr<T, Releaser<release>>;

using Uri = Owned<raptor_uri, raptor_free_uri>;
using Node = Owned<raptor_term, raptor_free_term>;
using Statement = Owned<raptor_statement, raptor_free_statement>;
using Sequence = Owned<raptor_sequence, raptor_free_sequence>;
using Stream = Owned<librdf_stream, librdf_free_stream>;
using Literal = Owned<rasqal_literal, rasqal_free_literal>;
using Variable = Owned<rasqal_variable, rasqal_free_variable>;
using VariableTable = Owned<rasqal_variables_table, rasqal_free_variables_table>;
using Pattern = Owned<rasqal_triple, rasqal_free_triple>;
using DataGraph = Owned<rasqal_data_graph, rasqal_free_data_graph>;
using OwnedRow = Owned<rasqal_row, rasqal_free_row>;
using OwnedQuery = Owned<rasqal_query, rasqal_free_query>;
using OwnedResults = Owned<rasqal_query_results, rasqal_free_query_results>;
using Model = Owned<librdf_model, librdf_free_model>;
using Text = Owned<unsigned char, raptor_free_memory>;

/// For the constructors that fail only when memory runs out.
template <class T>
T* made(T* handle) {
  if (handle == nullptr) throw std::bad_alloc();
  return handle;
}

inline const unsigned char* bytes(const char* text) { return reinterpret_cast<const unsigned char*>(text); }
inline const unsigned char* bytes(const std::string& text) { return bytes(text.c_str()); }
/// For a call that is given the size too.
inline const unsigned char* counted_bytes(std::string_view text) {
  return reinterpret_cast<const unsigned char*>(text.data());
}
inline const char* chars(const unsigned char* text) { return reinterpret_cast<const char*>(text); }

inline std::string_view text_of(raptor_uri* uri) {
  std::size_t size = 0;
  const unsigned char* text = raptor_uri_as_counted_string(uri, &size);
  return {chars(text), size};
}

/// A sequence that owns its items, which `print` shows when Rasqal dumps a query.
template <class T, auto release, auto print = nullptr>
Sequence new_sequence() {
  raptor_data_print_handler printer = nullptr;
  if constexpr (!std::is_null_pointer_v<decltype(print)>) {
    printer = [](void* item, FILE* file) { return print(static_cast<T*>(item), file); };
  }
  return Sequence{made(raptor_new_sequence([](void* item) { release(static_cast<T*>(item)); }, printer))};
}

template <class T, class Deleter>
void append(raptor_sequence* sequence, std::unique_ptr<T, Deleter> item) {
  if (raptor_sequence_push(sequence, item.release()) != 0) throw std::bad_alloc();
}

/// The items of a sequence, which may be null.
template <class T>
auto items(raptor_sequence* sequence) {
  return std::views::iota(0, sequence != nullptr ? raptor_sequence_size(sequence) : 0) |
         std::views::transform(
             [=](int index) { return static_cast<T*>(raptor_sequence_get_at(sequence, index)); });
}

}  // namespace rasqal_ext::redland
