// SPDX-License-Identifier: GPL-2.0-only

#ifndef RPL_FUNCTION_CATALOGUE_H
#define RPL_FUNCTION_CATALOGUE_H

#include "rpl-objective-function.h"

#include "ns3/object-factory.h"

#include <map>
#include <memory>

namespace ns3::rpl
{

class NodeReadings;

/**
 * Which class each Objective Code Point stands for in one simulation.
 *
 * A DIO carries only the code point, and a subclass inherits its parent's. In a real network the
 * firmware decides what code a number selects. Here the roots' configuration does, and this class
 * plays the firmware. It holds nothing that a node has measured or heard.
 */
class FunctionCatalogue
{
  public:
    /// \return the catalogue, which lasts until Simulator::Destroy
    static FunctionCatalogue& Get();

    /// Notes a node, which must record the RSSI if any root has a function that may read it.
    void AddNode(const std::shared_ptr<NodeReadings>& readings);

    /**
     * Makes a root's function and notes it, in place of what that root had in the instance. Aborts
     * if nodes already run another class under its code point.
     */
    Ptr<ObjectiveFunction> CreateForRoot(uint32_t nodeId,
                                         uint8_t instanceId,
                                         const ObjectFactory& factory);

    /**
     * Makes the function for a node that hears a code point. Aborts if the roots disagree on it.
     * \param instanceId of the DIO
     * \param codePoint in the DIO
     * \param own the node's ObjectiveFunction attribute, which is used if it fits
     * \return null if no function has the code point
     */
    Ptr<ObjectiveFunction> CreateForMember(uint8_t instanceId,
                                           uint16_t codePoint,
                                           const ObjectFactory& own);

  private:
    /// One code point in one instance.
    struct Entry
    {
        std::map<uint32_t, ObjectFactory> roots; ///< By node id.
        bool hasMembers{false};
    };

    std::map<uint8_t, std::map<uint16_t, Entry>> m_instances;
    std::vector<std::weak_ptr<NodeReadings>> m_nodesWithoutRssi;
    bool m_hasCustomFunction{false};
};

} // namespace ns3::rpl

#endif // RPL_FUNCTION_CATALOGUE_H
