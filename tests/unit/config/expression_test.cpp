#include "config/expression.hpp"

#include <random>

#include "base/scalar.hpp"
#include "unit/checks.hpp"

namespace signgate::test::expressions {

/// The result, "none", or the error.
std::string worked_out(const std::string& text) {
  const std::map<std::string, double> known{{"a", 6},    {"b", 4},     {"zero", 0}, {"line-1", 10},
                                            {"line", 3}, {"größe", 2}, {"1st", 7},  {"min", 5}};
  config::Expression::Programs programs;
  const auto expression = config::Expression::parse(
      text, [&](const std::string& name) { return known.contains(name); }, programs);
  if (!expression) return expression.error().message;
  std::vector<double> values;
  for (const std::string& name : expression->names()) {
    if (!known.contains(name)) return "unknown " + name;
    values.push_back(known.at(name));
  }
  const auto result = expression->evaluate(values);
  return result ? format_number(*result) : "none";
}

void check_all(std::initializer_list<std::pair<std::string, std::string>> table) {
  for (const auto& row : table) {
    INFO(row.first);
    CHECK(worked_out(row.first) == row.second);
  }
}

TEST_CASE("arithmetic, comparisons, logic, choices and functions") {
  check_all({{"a + b * 2", "14"},
             {"(a + b) * 2", "20"},
             {"a-b-1", "1"},
             {"a / b / 2", "0.75"},
             {"a % b", "2"},
             {"-a ^ 2", "-36"},
             {"2 ^ 3 ^ 2", "512"},
             {"a * -b", "-24"},
             {"a - -b", "10"},
             {"1e-3 * 0x10", "0.016"},
             {"a > b", "1"},
             {"a <= b", "0"},
             {"a <> b", "1"},
             {"0.1 + 0.2 == 0.3", "1"},
             {"0.1 + 0.2 > 0.3", "0"},
             {"a > 1 and b > 9 or true", "1"},
             {"not a < b", "1"},
             {"NOT a > 1 OR b == 4", "1"},
             {"!zero + 1", "2"},
             {"a && !b", "0"},
             {"a > b ? 1 : 2", "1"},
             {"a < b ? 1 : b < 5 ? 2 : 3", "2"},
             {"a ? zero ? 1 : 2 : 3", "2"},
             {"max(a > 9 ? 1 : 2, 0)", "2"},
             {"IF(a < b, 1, 2)", "2"},
             {"min(a, b, min)", "4"},
             {"max (a, -b)", "6"},
             {"abs(b - a)", "2"},
             {"round(2.5)", "3"},
             {"round(-2.5)", "-3"},
             {"round(1.005, 2)", "1.01"},
             {"round(1250, -2)", "1300"},
             {"floor(0.3 / 0.1)", "3"},
             {"ceil(a / b)", "2"},
             {"sqrt(b)", "2"},
             {"5min + 1h + 1.5s", "3901.5"},
             {"line-1 * 2", "20"},
             {"line - 1", "2"},
             {"line-2", "1"},
             {"{line-1} + { a }", "16"},
             {"größe * 1st", "14"},
             {"a +\n b", "10"}});
}

TEST_CASE("a division by zero spoils all that depends on it, and no more") {
  for (const std::string spoilt : {"a / zero", "zero / zero", "a % zero", "sqrt(-a)", "10 ^ 400"}) {
    for (const char* around :
         {"X", "X > 1", "X != 1", "not X", "1 / (X)", "min(X, 1)", "max(1, X)", "X > 1 ? 1 : 2",
          "if(X, 1, 2)", "(X) ^ 0", "0 * (X)", "round(X)", "a and X", "zero or X", "a ? X : 1"}) {
      std::string text = around;
      check_all({{text.replace(text.find('X'), 1, spoilt), "none"}});
    }
  }
  check_all({{"zero > 0 ? a / zero : 7", "7"},
             {"if(zero > 0, a / zero, 7)", "7"},
             {"zero > 0 and a / zero > 1", "0"},
             {"zero == 0 or a / zero > 1", "1"}});
}

TEST_CASE("an expression's error names its cause") {
  check_all(
      {{"", "it ends where a value should come"},
       {"a +", "it ends where a value should come"},
       {"a b", "an operator is missing before 'b'"},
       {"(a + b", "a '(' is never closed"},
       {"a + b)", "a ')' has no '(' before it"},
       {"a = 1", "'=' does not compare; write '=='"},
       {"a * * b", "'*' cannot stand there"},
       {"a > 1 ? 2", "write a choice as 'test ? this : that'"},
       {"a : 2", "write a choice as 'test ? this : that'"},
       {"abs(a, b)", "abs takes one value, not 2"},
       {"a * 1,5", "a comma stands only between a function's values; write 1.5 with a point"},
       {"1 < a + 1 < 9", "compare two values at a time, as in '10 < a and a < 20'"},
       {"a; b", "';' has no meaning here"},
       {"_pi", "unknown _pi"},
       {"v0", "unknown v0"},
       {std::string(17, '(') + "a" + std::string(17, ')'), "parentheses may be nested 16 deep"},
       {std::string(1001, '1'), "it may be 1000 characters long; give its parts names"}});
  CHECK(mentions(worked_out("rnd(a)"), "unknown function 'rnd'"));
  CHECK(mentions(worked_out("known(a)"), "unknown function"));
}

TEST_CASE("operators bind as they do in C") {
  const std::pair<const char*, int> operators[] = {{"||", 1}, {"&&", 2}, {"<", 3}, {">=", 3},
                                                   {"+", 4},  {"-", 4},  {"*", 5}, {"/", 5}};
  std::mt19937 random(16);
  for (int round = 0; round < 300; ++round) {
    const auto [first, first_binds] = operators[random() % 8];
    const auto [second, second_binds] = operators[random() % 8];
    if (first_binds == 3 && second_binds == 3) continue;
    const auto written = [&, x = random() % 9 + 1, first = first,
                          second = second](const char* pattern) {
      return fmt::format(fmt::runtime(pattern), x, first, second);
    };
    const std::string bracketed =
        worked_out(written(first_binds >= second_binds ? "({} {} a) {} b" : "{} {} (a {} b)"));
    REQUIRE((bracketed == "none" || read_number(bracketed)));
    check_all({{written("{} {} a {} b"), bracketed}});
  }
}

TEST_CASE("any text is an expression or an error") {
  CHECK(for_any_bytes([](const Bytes& text) { return !worked_out(text).empty(); },
                      "ab12 +-*/()?:,<=!{}"));
}

}  // namespace signgate::test::expressions
