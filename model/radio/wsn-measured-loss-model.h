// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_MEASURED_LOSS_MODEL_H
#define WSN_MEASURED_LOSS_MODEL_H

#include "wsn-measured-link.h"

#include "ns3/net-device-container.h"
#include "ns3/propagation-loss-model.h"

#include <memory>
#include <unordered_map>

namespace ns3::wsn
{

/**
 * Replays measured links on a RadioChannel, under any MAC.
 *
 * Each frame on a link arrives just above the receiver's RxThreshold, with the link's delivery
 * ratio as its chance, or else just below, where it is only sensed and interferes. Nothing arrives
 * where there is no link, or while its ratio is 0. The power sent plays no part.
 */
class MeasuredLossModel : public PropagationLossModel
{
  public:
    /// \return the type's TypeId
    static TypeId GetTypeId();

    /**
     * Makes a model, and puts it in the place of the channel's own. Call it once the radios'
     * thresholds are set. The nodes must stand still; frames cost least if linked nodes are near.
     * \param radios RadioNetDevices on one channel, which the links name by their index here
     * \param links each pair of ends at most once in each direction
     * \return the model, which needs one random stream
     */
    static Ptr<MeasuredLossModel> Install(const NetDeviceContainer& radios,
                                          std::shared_ptr<const MeasuredLinks> links);

  private:
    struct Path
    {
        const MeasuredLink* link;
        int64_t drawnAt{-1}; ///< In time steps. A frame gets one draw, however often it is asked.
        double draw{0};
    };

    struct Receiver
    {
        double decodedDbm{0};
        double sensedDbm{0};
        std::unordered_map<const MobilityModel*, Path> pathFrom;
    };

    double DoCalcRxPower(double txPowerDbm,
                         Ptr<MobilityModel> a,
                         Ptr<MobilityModel> b) const override;
    int64_t DoAssignStreams(int64_t stream) override;

    std::shared_ptr<const MeasuredLinks> m_links;
    mutable std::unordered_map<const MobilityModel*, Receiver> m_receivers;
    Ptr<UniformRandomVariable> m_random{CreateObject<UniformRandomVariable>()};
};

} // namespace ns3::wsn

#endif // WSN_MEASURED_LOSS_MODEL_H
