#define DOCTEST_CONFIG_IMPLEMENT
#include <doctest/doctest.h>

#include "support/time_zone.hpp"

int main(int count, char** arguments) {
  const signgate::test::TimeZone zone(signgate::test::TimeZone::utc);
  return doctest::Context(count, arguments).run();
}
