#pragma once

#include <type_traits>

#include "base/param.hpp"

// A struct that is read from the plant file declares its keys beside its members:
//
//   struct Options {
//     int lines = 2;                       // the default
//     std::optional<Duration> poll = 1s;   // a word in place of a value, such as "off", empties it
//     Keys keys() {
//       return {{lines, param::integer("lines", "how many lines it has", 1, 8)},
//               {poll, param::duration("poll", "how often it is read", 1s, 1h).or_word("off")}};
//     }
//   };
//
// A Section checks a mapping against the keys and fills in the members. The errors and the JSON
// Schema follow from the same lines. A shared part is a member whose keys are added with `+`.
namespace signgate::config {

/// The types that a key can be bound to. An enum lists its values in the order of the choices.
namespace member {

/// Whether the value is a word that stands in place of a number or a time.
bool is_word(const Json& value, const Param& key);
std::size_t place_of_choice(const Json& value, const Param& key);

void assign(bool& member, const Json& value);
void assign(int& member, const Json& value);
void assign(std::size_t& member, const Json& value);
void assign(double& member, const Json& value);
void assign(Duration& member, const Json& value);
void assign(std::string& member, const Json& value);
void assign(Words& member, const Json& value);

template <class T>
void store(T& member, const Json& value, const Param& key) {
  if constexpr (std::is_enum_v<T>) {
    member = static_cast<T>(place_of_choice(value, key));
  } else if (!is_word(value, key)) {
    assign(member, value);
  }
}

template <class T>
void store(std::optional<T>& member, const Json& value, const Param& key) {
  member.reset();
  if (!is_word(value, key)) store(member.emplace(), value, key);
}

std::string text_of(Duration member);
std::string text_of(const std::string& member);
std::string text_of(const Words& member);

template <class T>
requires std::is_scalar_v<T> std::string text_of(T member) {
  return fmt::format("{}", static_cast<double>(member));
}

template <class T>
std::string text_of(const std::optional<T>& member) {
  return member ? text_of(*member) : "none";
}

}  // namespace member

struct Key;
using Keys = std::vector<Key>;

/// What a key that is a `param::structure` holds, for the JSON Schema.
struct Shape {
  enum class Kind { anything, types, words, mapping, by_name, one_or_list, either, reference };

  Kind kind = Kind::anything;
  Words words;
  std::vector<Shape> parts;
  Keys (*keys)() = nullptr;
  std::string name;  // if the schema defines it once, and refers to it
};

/// One key of the plant file, and the member that takes its value. It must not outlive that member.
struct Key : Param {
  /// For a key that its reader looks up in the Section.
  Key(Param param, Shape holds = {})  // NOLINT(google-explicit-constructor)
      : Param(std::move(param)), shape(std::move(holds)) {}

  template <class T>
  Key(T& bound, Param param)
      : Param(std::move(param)),
        member_(&bound),
        store_([](void* it, const Json& value, const Param& key) {
          member::store(*static_cast<T*>(it), value, key);
        }),
        text_([](const void* it) { return member::text_of(*static_cast<const T*>(it)); }) {}

  /// Takes a value that read_param has passed.
  void store(const Json& value) const {
    if (member_ != nullptr) store_(member_, value, *this);
  }
  /// Differs when the member does.
  std::string member_text() const { return member_ != nullptr ? text_(member_) : ""; }
  void unbind() { member_ = nullptr; }

  Shape shape;

 private:
  void* member_ = nullptr;
  void (*store_)(void*, const Json&, const Param&) = nullptr;
  std::string (*text_)(const void*) = nullptr;
};

Keys operator+(Keys first, Keys second);

/// Only the declarations, which may outlive the members.
Keys unbound(Keys keys);

template <class T>
Keys keys_of() {
  return unbound(T().keys());
}

}  // namespace signgate::config
