#include "plugin/shell/completion.h"

#include <strings.h>

#include <algorithm>
#include <cctype>

#include "plugin/shell/commands.h"

namespace rasqal_ext::shell {
namespace {

using Words = std::vector<std::string>;

constexpr std::string_view keywords =
    "ADD ALL AS ASC( ASK AVG( BASE BIND( BOUND( BY CLEAR COALESCE( CONSTRUCT COPY COUNT( CREATE DATA "
    "DEFAULT DELETE DESC( DESCRIBE DISTINCT DROP ELSE EXISTS FILTER FOR FROM FUNCTION GRAPH GROUP "
    "GROUP_CONCAT( HAVING IF( IN INSERT INTO LAMBDA( LET LIMIT LOAD MAX( MIN( MINUS MOVE NAMED NOT OFFSET "
    "OPTIONAL ORDER PREFIX REDUCED RETURN( SAMPLE( SELECT SEPARATOR SERVICE SILENT SUM( TEMPLATE TO UNDEF "
    "UNION USING VALUES WHERE WITH ";

bool is_name_part(char c) {
  return static_cast<unsigned char>(c) >= 0x80 || std::isalnum(c) != 0 || c == '_' || c == '-';
}

/// A name, a variable, or an IRI from its angle bracket.
std::string_view last_word(std::string_view text) {
  text.remove_prefix(text.find_last_of(" \t\n>") + 1);
  if (const std::size_t bracket = text.rfind('<'); bracket != std::string_view::npos)
    return text.substr(bracket);
  std::size_t start = text.size();
  while (start != 0 && (is_name_part(text[start - 1]) || text[start - 1] == ':')) --start;
  return text.substr(start != 0 && (text[start - 1] == '?' || text[start - 1] == '$') ? start - 1 : start);
}

bool starts_in_any_case(const std::string& word, std::string_view start) {
  return strncasecmp(word.c_str(), std::string(start).c_str(), start.size()) == 0;
}

/// Most of the rq: functions are keywords too, and the parser knows which.
bool is_keyword_call(Session& session, const std::string& call) {
  try {
    return session.database().ask({.text = "ASK { FILTER " + call}) != nullptr;
  } catch (const database::Error& error) {
    return error.is_incomplete;
  }
}

/// It takes the case in which it was begun.
void add_keyword(Words& words, std::string keyword, std::string_view typed) {
  if (!starts_in_any_case(keyword, typed)) return;
  const bool is_lower = std::ranges::none_of(typed, [](unsigned char c) { return std::isupper(c) != 0; });
  for (char& c : keyword) c = static_cast<char>(is_lower ? std::tolower(c) : std::toupper(c));
  words.push_back(keyword.replace(0, typed.size(), typed));
}

void add_predicates(Words& words, Session& session, const database::Pairs& prefixes) {
  for (const std::string& iri : session.predicates()) {
    words.push_back("<" + iri + ">");
    for (const auto& [prefix, start] : prefixes) {
      if (!iri.starts_with(start)) continue;
      const std::string local = iri.substr(start.size());
      if (!local.starts_with('-') && std::ranges::all_of(local, is_name_part))
        words.push_back((prefix + ":").append(local));
    }
  }
}

}  // namespace

Completions complete(Session& session, std::string_view before_cursor) {
  if (before_cursor == "." || (before_cursor.starts_with('.') && is_command(before_cursor)))
    return complete_command(session, before_cursor);
  const std::string_view typed = last_word(before_cursor);
  if (typed.empty()) return {};
  Words words;
  for (std::string_view rest = keywords; !rest.empty(); rest.remove_prefix(rest.find(' ') + 1))
    add_keyword(words, std::string(rest.substr(0, rest.find(' '))), typed);
  const bool is_name = typed.starts_with('<') || typed.find(':') != std::string_view::npos;
  for (const database::FunctionEntry& function : session.functions()) {
    if (is_name) words.push_back(function.name + "(");
    const std::string call = function.name.substr(function.name.find(':') + 1) + "(";
    if (function.name.starts_with("rq:") && starts_in_any_case(call, typed) && is_keyword_call(session, call))
      add_keyword(words, call, typed);
  }
  const database::Pairs prefixes = session.database().prefixes();
  if (is_name) {
    add_predicates(words, session, prefixes);
  } else {
    for (const auto& [prefix, iri] : prefixes) words.push_back(prefix + ":");
  }
  std::erase_if(words, [&](const std::string& word) { return !word.starts_with(typed); });
  std::ranges::sort(words);
  words.erase(std::ranges::unique(words).begin(), words.end());
  return {typed.size(), words};
}

}  // namespace rasqal_ext::shell
