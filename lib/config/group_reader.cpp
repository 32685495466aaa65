#include <fnmatch.h>

#include <unordered_set>

#include "base/bytes.hpp"
#include "config/plant.hpp"
#include "config/section.hpp"

namespace signgate::config {
namespace {

class GroupReader {
 public:
  GroupReader(const Section& top, const std::vector<Device>& devices)
      : diagnostics_(top.diagnostics()),
        entries_(top.named("groups")),
        devices_(names_in(devices)),
        device_names_(devices_.begin(), devices_.end()),
        members_(entries_.size()) {
    for (std::size_t index = 0; index < entries_.size(); ++index)
      places_[entries_[index].name] = index;
  }

  std::vector<Group> read_all() {
    std::vector<Group> groups;
    for (const Node::Entry& entry : entries_) {
      if (device_names_.contains(entry.name))
        diagnostics_.error(entry.at, "{} names a device too; rename one", quote(entry.name));
      groups.push_back({entry.name, members_of(groups.size())});
    }
    return groups;
  }

 private:
  const Words& members_of(std::size_t index) {
    if (members_[index]) return *members_[index];
    const Node::Entry& entry = entries_[index];
    const auto items = items_of(entry.value);
    if (items.empty())
      diagnostics_.error(entry.at, "group {} has no devices; list some, or remove it",
                         quote(entry.name));
    Words members;
    std::unordered_set<std::string> listed;
    path_.push_back(entry.name);
    for (const NodePtr& item : items) {
      for (const std::string& name : devices_for(*item)) {
        if (!listed.contains(name)) members.push_back(name);
        listed.insert(name);
      }
    }
    path_.pop_back();
    members_[index] = std::move(members);
    return *members_[index];
  }

  Words devices_for(const Node& item) {
    if (item.kind != Node::Kind::scalar) {
      diagnostics_.error(item.at, "group {} must be a list of names, as in {}: [press1, press2]",
                         quote(path_.back()), escaped(path_.back()));
      return {};
    }
    const std::string& name = item.scalar;
    if (device_names_.contains(name)) return {name};
    if (names_tried_ > most_names_tried) return {};
    const auto group = places_.find(name);
    Words found = group != places_.end() ? nested(group->second, item) : matching(item);
    names_tried_ += group != places_.end() ? found.size() : devices_.size();
    if (names_tried_ > most_names_tried)
      diagnostics_.error(item.at, "the groups' patterns and nesting go through more than {} names",
                         most_names_tried);
    return found;
  }

  Words nested(std::size_t group, const Node& item) {
    constexpr std::size_t deepest = 16;
    if (const auto first = index_of(path_, item.scalar)) {
      diagnostics_.error(item.at, "group {} is in itself: {} -> {}", quote(item.scalar),
                         join({path_.begin() + *first, path_.end()}, " -> "), item.scalar);
    } else if (path_.size() == deepest) {
      diagnostics_.error(item.at, "groups may be nested {} deep", deepest);
    } else {
      return members_of(group);
    }
    return {};
  }

  Words matching(const Node& item) {
    const std::string& pattern = item.scalar;
    Words found;
    if (pattern.find_first_of("*?[") == std::string::npos || pattern.size() > 128) {
      Words known = devices_;
      for (const Node::Entry& entry : entries_) known.push_back(entry.name);
      names_tried_ += entries_.size();
      diagnostics_.error(item.at, "unknown device {}; {}", quote(pattern), suggest(pattern, known));
      return found;
    }
    std::ranges::copy_if(devices_, std::back_inserter(found), [&](const std::string& name) {
      return fnmatch(pattern.c_str(), name.c_str(), 0) == 0;
    });
    if (found.empty()) diagnostics_.error(item.at, "no device's name matches {}", quote(pattern));
    return found;
  }

  static constexpr std::size_t most_names_tried = 1'000'000;

  Diagnostics& diagnostics_;
  std::vector<Node::Entry> entries_;
  Words devices_;
  std::unordered_set<std::string> device_names_;
  std::map<std::string, std::size_t> places_;
  std::vector<std::optional<Words>> members_;
  Words path_;
  std::size_t names_tried_ = 0;
};

}  // namespace

std::vector<Group> read_groups(const Section& top, const std::vector<Device>& devices) {
  return GroupReader(top, devices).read_all();
}

}  // namespace signgate::config
