#include "plugin/shell/session.h"

#include <unistd.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <csignal>
#include <cstdio>
#include <utility>

#include "plugin/shell/console.h"

namespace rasqal_ext::shell {
namespace {

using database::Form;
using Clock = std::chrono::steady_clock;

std::atomic<bool> is_interrupted = false;

database::Caller new_caller() {
  is_interrupted = false;
  return {&is_interrupted, [](const std::string& message) { say("warning: " + message); }, print_aside};
}

/// As in the command, a SHACL report is rows unless a syntax for graphs is asked for.
std::string language_for(const Settings& settings) {
  constexpr std::array for_rows{"", "table", "csv", "tsv", "html", "xml"};
  const bool is_table = settings.language == "shacl" && std::ranges::count(for_rows, settings.format) != 0;
  return is_table ? "shacl-table" : settings.language;
}

void say_time(Clock::time_point start) {
  std::fprintf(stderr, "time: %.1f ms\n",
               std::chrono::duration<double, std::milli>(Clock::now() - start).count());
}

std::vector<std::string> find_predicates(database::Database& data, const std::string& sample) {
  constexpr std::uint64_t patience_ms = 500;
  const auto answer =
      data.ask({.text = "SELECT DISTINCT ?p { { SELECT ?p { { ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } } } " +
                        sample + " } } LIMIT 5000",
                .timeout_ms = patience_ms});
  answer->write_as({"tsv"});
  std::string rows;
  while (!answer->has_ended()) rows += answer->read();
  std::vector<std::string> iris;
  for (std::size_t start = 0; (start = rows.find("\n<", start)) != std::string::npos;) {
    start += 2;
    iris.push_back(rows.substr(start, rows.find('>', start) - start));
  }
  return iris;
}

}  // namespace

void Session::catch_interrupts() {
  struct sigaction action{};
  action.sa_handler = [](int) { is_interrupted = true; };
  // Without SA_RESTART, so that waiting for a FIFO ends too.
  sigaction(SIGINT, &action, nullptr);
}

bool Session::was_interrupted() { return is_interrupted.exchange(false); }

void Session::set_language(const std::string& name) {
  std::string names;
  for (const auto& [known, label] : database_.languages()) {
    if (known == name) {
      settings.language = name;
      return;
    }
    names.append(names.empty() ? "" : ", ").append(known);
  }
  refuse("there is no language '" + name + "'; the languages are " + names);
}

void Session::set_format(const std::string& name) {
  const std::string known = database_.format_named(name);
  if (known.empty() && name != "auto")
    refuse("there is no format '" + name + "'; some are auto, csv, tsv, json, xml, turtle and ntriples");
  settings.format = known;
}

Probe Session::probe(const std::string& text) const {
  try {
    return {
        database_.ask({.language = language_for(settings), .text = text, .caller = {new_caller().cancelled}})
            ->form()};
  } catch (const database::Error& error) {
    return {.error = error};
  }
}

void Session::run(const std::string& text) {
  const Clock::time_point start = Clock::now();
  std::unique_ptr<database::Answer> answer = database_.ask({.language = language_for(settings),
                                                            .text = text,
                                                            .explains = settings.explains,
                                                            .caller = new_caller()});
  const Form form = answer->form();
  answer->write_as({settings.format, terminal_width(STDOUT_FILENO)});
  bool is_line_open = false;
  while (!answer->has_ended()) {
    const std::string_view piece = answer->read();
    if (!piece.empty()) is_line_open = !piece.ends_with('\n');
    print(piece);
  }
  if (is_line_open) print("\n");
  answer = nullptr;
  if (form == Form::Update) note_change();
  if (settings.times && form != Form::Nothing) say_time(start);
}

void Session::load(const std::string& name) {
  const Clock::time_point start = Clock::now();
  const std::size_t count = database_.load({name}, new_caller());
  predicates_.reset();
  say("Read " + std::to_string(count) + (count == 1 ? " statement." : " statements."));
  if (settings.times) say_time(start);
}

void Session::note_change() {
  predicates_.reset();
  if (!database_.is_persistent() && !std::exchange(has_told_of_memory_, true))
    say("Updates stay in memory, and change no file. To keep them, start with --store.");
}

std::vector<database::FunctionEntry> Session::functions() const {
  std::vector<database::FunctionEntry> all = database_.functions();
  const database::Pairs prefixes = database_.prefixes();
  for (database::FunctionEntry& function : all) {
    for (const auto& [prefix, start] : prefixes) {
      if (function.name.starts_with("<" + start) &&
          function.iri.find_first_of("/#:", start.size()) == std::string::npos)
        function.name = prefix + ":" + function.iri.substr(start.size());
    }
  }
  return all;
}

const std::vector<std::string>& Session::predicates() {
  for (const char* sample : {"", "LIMIT 10000"}) {
    try {
      if (!predicates_) predicates_ = find_predicates(database_, sample);
    } catch (const database::Error&) {  // NOLINT(bugprone-empty-catch): completion does with less
    }
  }
  return predicates_ ? *predicates_ : predicates_.emplace();
}

}  // namespace rasqal_ext::shell
