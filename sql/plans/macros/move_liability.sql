-- Restate a liability at another rate: L × ((1 + from) / (1 + to)) ^ duration.
-- With a decay, duration falls as the rate rises, and the exponent is its average over the move.
create macro models.move_liability(liability, from_rate, to_rate, duration, decay) as
    liability * case
        when decay < 1e-5 then pow((1 + from_rate) / (1 + to_rate), duration)
        else exp(duration * (pow((1 + from_rate) / (1 + to_rate), decay) - 1) / decay)
    end
