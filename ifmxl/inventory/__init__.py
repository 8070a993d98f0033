"""From trees and plots to carbon stocks and their precision."""
