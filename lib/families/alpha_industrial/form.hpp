#pragma once

#include <map>
#include <string>

#include "base/json.hpp"

namespace signgate::alpha_industrial {

/// How a message in the sign calls one variable. While the form stays, a new value needs no
/// download.
struct Form {
  enum class Kind {
    literal,  // the value is part of the message
    plain,    // one register, 0 and up
    signed_,  // one register, with a minus when negative
    text,     // an InView text variable
    digits,   // a register for the leading digits, then one for each further digit
  };

  Kind kind = Kind::literal;
  int first = 0;        // the register or text variable
  int length = 0;       // text: its declared length. digits: the single digits before the point
  int decimals = 0;     // digits: the single digits after it
  std::string literal;  // literal: the value. digits: "-" or nothing

  bool operator==(const Form&) const = default;
};

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Form, kind, first, length, decimals, literal)

/// By variable name.
using Forms = std::map<std::string, Form>;

}  // namespace signgate::alpha_industrial
