#include "logic/bits.hpp"

#include "config/bit_address.hpp"

namespace signgate::logic {

Bits::Bits(const Sample& sample, const config::AlarmTable& table, const config::Source& source,
           int highest_bit)
    : list_(BitList::in_reading(sample.text)), stated_width_(table.word_bits) {
  if (sample.is_whole()) word_ = sample.bits();
  if (const auto width = source.decoding().width()) stated_width_ = width;
  if (list_ && list_->width > 0) stated_width_ = list_->width;
  width_ = stated_width_.value_or(width_);
  if (!list_) return;
  if (!stated_width_ && !table.has_only_words) weigh_zeros_and_ones(highest_bit);
  check_width();
}

/// A list of only 0 and 1 that has an item for each row may be bits, or words with spares.
void Bits::weigh_zeros_and_ones(int highest_bit) {
  const std::vector<std::uint64_t>& items = list_.value().items;
  if (std::ssize(items) <= highest_bit || std::ranges::max(items) > 1) return;
  // Then they mean the same.
  if (std::find(items.begin() + 1, items.end(), 1) == items.end()) return;
  // An array of words is seldom that long and that empty.
  is_usable_ = highest_bit >= 64;
  width_ = 1;
  doubt_ =
      error_of(ErrorCode::bad_payload,
               "its list of 0 and 1 {}; give the table 'word_bits': 1 for bits, or 16 for words",
               is_usable_ ? "is taken for bits" : "could be bits or words");
}

/// Words that are wider than it is thought would give other alarms than the PLC means.
void Bits::check_width() {
  const auto is_too_wide = [&](std::uint64_t item) {
    const bool is_negative = static_cast<std::int64_t>(item) >> (width_ - 1) == -1;
    return width_ < 64 && item >> width_ != 0 && !is_negative;
  };
  const auto wide = std::ranges::find_if(list_.value().items, is_too_wide);
  if (wide == list_->items.end()) return;
  is_usable_ = false;
  doubt_ = error_of(ErrorCode::bad_payload,
                    "its item {} has more than {} bits; give the table their 'word_bits'",
                    static_cast<std::int64_t>(*wide), width_);
}

std::optional<bool> Bits::of(const config::AlarmRow& row) const {
  const int bit =
      row.address ? config::BitAddress::at(*row.address).in_words_of(width_) : row.bit.value();
  if (word_) {
    const bool is_one_word = (stated_width_ || row.address) && width_ > 1;
    if (bit >= (is_one_word ? width_ : 64)) return std::nullopt;
    return (*word_ >> bit & 1) != 0;
  }
  const std::size_t item = bit / width_;
  if (!list_ || !is_usable_ || item >= list_->items.size()) return std::nullopt;
  return (list_->items[item] >> bit % width_ & 1) != 0;
}

Error Bits::lack_of(const config::AlarmRow& row) const {
  if (word_)
    return error_of(ErrorCode::bad_payload,
                    "one number has no bit {}; send the tag as a list of words", row.bit.value());
  return error_of(ErrorCode::bad_payload,
                  "its {} items have no bit {}; send more, or give the table their 'word_bits'",
                  list_.value().items.size(), row.bit.value());
}

}  // namespace signgate::logic
