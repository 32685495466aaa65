#pragma once

#include <filesystem>
#include <map>
#include <set>

#include "config/plant_files.hpp"
#include "config/section.hpp"
#include "config/yaml_reader.hpp"

namespace signgate::config {

/// An item of a device's `map` that has parameters of its own.
struct MapUse {
  static Keys keys() {
    return {param::text("name", "a map's name or file").required(),
            nested("with", "its parameters for this use", shape::by_name(shape::scalar()))};
  }
};

/// Reusable parts of a device's entry, from the plant file's `maps` or from files beside it.
class DeviceMaps {
 public:
  DeviceMaps(const Section& plant, std::filesystem::path folder, PlantFiles& files,
             SizeLimit& size);

  /// The entry with its maps merged in and their parameters filled. Its own keys win.
  NodePtr expand(const Node::Entry& device);

 private:
  using Values = std::map<std::string, std::string>;

  NodePtr find(const Node& name);
  NodePtr read_file(const Node& name);
  /// A later `with` wins.
  Values parameters_for(const Node& map, const Node& name, const std::string& device,
                        const std::vector<NodePtr>& withs, std::set<std::string>& declared);
  void check_are_declared(const NodePtr& given, const std::set<std::string>& declared);
  void check_apart(const Node& earlier, const Node& later, const Node& name);
  NodePtr filled(const NodePtr& node, const Values& values);
  std::string filled(const std::string& text, const Position& at, const Values& values);

  Diagnostics& diagnostics_;
  std::filesystem::path folder_;
  PlantFiles& files_;
  std::map<std::string, NodePtr> maps_;
  SizeLimit& size_;
};

}  // namespace signgate::config
