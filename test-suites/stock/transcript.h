#pragma once

#include <redland.h>

#include <cstdio>
#include <cstdlib>
#include <iostream>
#include <string>

#include "../c_calls.h"

/// For programs that know nothing of the plugin, and print what each of their calls gives.
namespace transcript {

using c_calls::bytes;
using c_calls::Owned;

using Uri = Owned<raptor_uri, raptor_free_uri>;
using Stream = Owned<raptor_iostream, raptor_free_iostream>;

/// What `print` writes to a FILE.
template <class Print>
std::string printed(Print print) {
  char* characters = nullptr;
  std::size_t size = 0;
  FILE* file = open_memstream(&characters, &size);
  print(file);
  std::fclose(file);
  const Owned<char, std::free> text{characters};
  return {text.get(), size};
}

/// What `write` writes to a stream, followed by its status.
template <class Write>
std::string written(raptor_world* world, Write write) {
  return printed([&](FILE* file) {
    const int status = write(Stream{raptor_new_iostream_to_file_handle(world, file)}.get());
    std::fprintf(file, "[%d]", status);
  });
}

template <class T, class Print>
std::string printed(T* object, Print print) {
  return object != nullptr ? printed([&](FILE* file) { print(object, file); }) : "null";
}

inline std::string shown(long long number) { return std::to_string(number); }
inline std::string shown(const std::string& text) { return text; }
inline std::string shown(const char* text) { return text != nullptr ? text : "null"; }
inline std::string shown(const unsigned char* text) { return shown(reinterpret_cast<const char*>(text)); }
inline std::string shown(raptor_sequence* sequence) { return printed(sequence, raptor_sequence_print); }
inline std::string shown(raptor_statement* triple) { return printed(triple, raptor_statement_print); }
inline std::string shown(rasqal_data_graph* graph) { return printed(graph, rasqal_data_graph_print); }
inline std::string shown(rasqal_expression* expression) {
  return printed(expression, rasqal_expression_print);
}
inline std::string shown(rasqal_graph_pattern* pattern) {
  return printed(pattern, rasqal_graph_pattern_print);
}
inline std::string shown(rasqal_literal* literal) { return printed(literal, rasqal_literal_print); }
inline std::string shown(rasqal_prefix* prefix) { return printed(prefix, rasqal_prefix_print); }
inline std::string shown(rasqal_triple* triple) { return printed(triple, rasqal_triple_print); }
inline std::string shown(rasqal_variable* variable) { return printed(variable, rasqal_variable_print); }
inline std::string shown(raptor_term* term) {
  return term != nullptr ? shown(Owned<unsigned char, raptor_free_memory>{raptor_term_to_string(term)}.get())
                         : "null";
}

/// Names the lines that follow.
inline std::string subject;

inline void say(const std::string& what, const std::string& answer) {
  std::cout << subject << '\t' << what << '\t';
  for (const char c : answer) std::cout << (c == '\n' || c == '\r' || c == '\t' ? ' ' : c);
  std::cout << '\n' << std::flush;
}

void call_rasqal();
void call_librdf();

}  // namespace transcript

#define SAY(call) ::transcript::say(#call, ::transcript::shown(call))
