#pragma once

#include <unistd.h>

#include <filesystem>
#include <string>

/// An empty folder for one test.
struct Scratch {
  Scratch() { std::filesystem::create_directories(folder); }
  ~Scratch() { std::filesystem::remove_all(folder); }
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;

  const std::filesystem::path folder =
      std::filesystem::temp_directory_path() / ("rasqal-ext-test-" + std::to_string(getpid()));
};
