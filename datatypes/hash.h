#pragma once

#include <cstdint>

namespace rasqal_ext {

/// Every bit of the result depends on both arguments, and it is the same in every process.
constexpr std::uint64_t combine_hashes(std::uint64_t seed, std::uint64_t hash) {
  constexpr std::uint64_t golden_ratio = 0x9e37'79b9'7f4a'7c15;
  std::uint64_t mixed = (seed * golden_ratio) ^ hash;
  for (int round = 0; round < 2; ++round) mixed = (mixed ^ (mixed >> 32)) * golden_ratio;
  return mixed ^ (mixed >> 32);
}

}  // namespace rasqal_ext
