#include "config/expression.hpp"

#include <muParser.h>

#include <boost/core/noncopyable.hpp>
#include <cmath>
#include <numeric>

#include "base/bytes.hpp"
#include "base/scalar.hpp"

namespace signgate::config {
namespace {

/// NaN, which spreads through every operator. muParser's own comparisons would turn it into true or
/// false.
constexpr double no_result = std::numeric_limits<double>::quiet_NaN();

double finite(double number) { return std::isfinite(number) ? number : no_result; }

/// Apart from binary dust, so that 0.1 + 0.2 is 0.3.
bool is_near(double a, double b) { return std::abs(a - b) <= 1e-15 * std::abs(a + b); }

template <class Order>
double compare(double a, double b) {
  if (std::isnan(a) || std::isnan(b)) return no_result;
  return Order()(a, is_near(a, b) ? a : b) ? 1 : 0;
}

template <class Operation>
double calculate(double a, double b) {
  return finite(Operation()(a, b));
}

double both(double a, double b) { return a == 0 || b == 0 ? 0 : std::isnan(a + b) ? no_result : 1; }
double negation(double a) { return std::isnan(a) ? no_result : a == 0 ? 1 : 0; }
double either(double a, double b) { return negation(both(negation(a), negation(b))); }
double power(double a, double b) { return std::isnan(a + b) ? no_result : finite(std::pow(a, b)); }
double choose(double test, double a, double b) {
  return std::isnan(test) ? test : test != 0 ? a : b;
}
double without_dust(double a) { return is_near(a, std::round(a)) ? std::round(a) : a; }

template <class Order>
double extreme(const double* values, int count) {
  return std::accumulate(values, values + count, *values, [](double best, double next) {
    return std::isnan(next) || Order()(next, best) ? next : best;
  });
}

double round_to(const double* values, int count) {
  const double decimals = count > 1 ? values[1] : 0;
  if (std::isnan(values[0] + decimals)) return no_result;
  return rounded(values[0], static_cast<int>(std::clamp(decimals, -15.0, 15.0)));
}

std::string cause_of(const mu::ParserError& error, const Translation& translation) {
  const std::string token(trim(error.GetToken().substr(0, error.GetToken().find(' '))));
  const auto operand = token.starts_with('v') ? read_digits(token.substr(1)) : std::nullopt;
  if (operand && *operand < std::ssize(translation.operands))
    return "an operator is missing before " + quote(translation.operands[*operand].typed);
  switch (error.GetCode()) {
    case mu::ecUNEXPECTED_EOF:
    case mu::ecEMPTY_EXPRESSION: return "it ends where a value should come";
    case mu::ecUNEXPECTED_CONDITIONAL:
    case mu::ecMISSING_ELSE_CLAUSE:
    case mu::ecMISPLACED_COLON: return "write a choice as 'test ? this : that'";
    case mu::ecUNEXPECTED_FUN: return "an operator is missing before a function";
    default:
      return token.empty() ? "a value is missing"
                           : quote(token == "~" ? "not" : token) + " cannot stand there";
  }
}

}  // namespace

class Expression::Program : boost::noncopyable {
 public:
  /// Throws what muParser does.
  explicit Program(const Translation& translation) : operands_(translation.operands.size()) {
    define_operators();
    define_functions();
    for (std::size_t index = 0; index < operands_.size(); ++index)
      parser_.DefineVar(fmt::format("v{}", index), &operands_[index]);
    parser_.SetExpr(translation.text);
    parser_.Eval();  // which compiles it
  }

  std::span<double> operands() { return operands_; }

  std::optional<double> run() {
    chose_blindly_ = false;
    const double result = parser_.Eval();
    return std::isfinite(result) && !chose_blindly_ ? std::optional(result) : std::nullopt;
  }

 private:
  void define_operators() {
    parser_.EnableOptimizer(false);
    parser_.EnableBuiltInOprt(false);
    parser_.DefineOprt("||", either, mu::prLOR);
    parser_.DefineOprt("&&", both, mu::prLAND);
    parser_.DefineInfixOprt("~", negation, mu::prCMP - 1);
    parser_.DefineInfixOprt("!", negation);
    parser_.DefineOprt("<", compare<std::less<>>, mu::prCMP);
    parser_.DefineOprt("<=", compare<std::less_equal<>>, mu::prCMP);
    parser_.DefineOprt(">", compare<std::greater<>>, mu::prCMP);
    parser_.DefineOprt(">=", compare<std::greater_equal<>>, mu::prCMP);
    parser_.DefineOprt("==", compare<std::equal_to<>>, mu::prCMP);
    parser_.DefineOprt("!=", compare<std::not_equal_to<>>, mu::prCMP);
    parser_.DefineOprt("+", calculate<std::plus<>>, mu::prADD_SUB);
    parser_.DefineOprt("-", calculate<std::minus<>>, mu::prADD_SUB);
    parser_.DefineOprt("*", calculate<std::multiplies<>>, mu::prMUL_DIV);
    parser_.DefineOprt("/", calculate<std::divides<>>, mu::prMUL_DIV);
    parser_.DefineOprt(
        "%", [](double a, double b) { return std::fmod(a, b); }, mu::prMUL_DIV);
    parser_.DefineOprt("^", power, mu::prPOW, mu::oaRIGHT);
  }

  void define_functions() {
    parser_.DefineFun(
        "ceil", +[](double a) { return std::ceil(without_dust(a)); });
    parser_.DefineFun(
        "floor", +[](double a) { return std::floor(without_dust(a)); });
    parser_.DefineFun("if", choose);
    parser_.DefineFun("max", &extreme<std::greater<>>);
    parser_.DefineFun("min", &extreme<std::less<>>);
    parser_.DefineFun("round", round_to);
    // The translator wraps the test of each `?:` in known(), which notes a NaN there.
    const auto known = [](void* blindly, double test) {
      *static_cast<bool*>(blindly) |= std::isnan(test);
      return test;
    };
    parser_.DefineFunUserData("known", +known, &chose_blindly_);
  }

  std::vector<double> operands_;
  bool chose_blindly_ = false;
  mu::Parser parser_;
};

Result<Expression> Expression::parse(std::string_view text,
                                     const std::function<bool(const std::string&)>& is_name,
                                     Programs& programs) {
  constexpr std::size_t most_programs = 2000;
  const auto translation = translate_expression(text, is_name);
  if (!translation) return fail(translation.error());
  if (programs.size() >= most_programs && !programs.contains(translation->text))
    return fail(ErrorCode::too_long,
                "a plant takes {} expressions that differ in more than names and numbers",
                most_programs);
  std::shared_ptr<Program>& program = programs[translation->text];
  try {
    if (!program) program = std::make_shared<Program>(*translation);
  } catch (const mu::ParserError& error) {
    return bad_argument("{}", cause_of(error, *translation));
  }

  Expression expression;
  expression.text_ = trim(text);
  expression.program_ = program;
  for (const Translation::Operand& operand : translation->operands) {
    if (!operand.number) add_once(expression.names_, operand.typed);
    expression.operands_.push_back(
        {operand.number ? std::nullopt : index_of(expression.names_, operand.typed),
         operand.number.value_or(0)});
  }
  return expression;
}

std::vector<double> Expression::numbers() const {
  std::vector<double> numbers;
  for (const Operand& operand : operands_) {
    if (!operand.name) numbers.push_back(operand.number);
  }
  return numbers;
}

std::optional<double> Expression::evaluate(std::span<const double> values) const {
  std::ranges::transform(operands_, program_->operands().begin(),
                         [&](const Operand& it) { return it.name ? values[*it.name] : it.number; });
  return program_->run();
}

}  // namespace signgate::config
